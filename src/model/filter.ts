export { RunningFilter } from '../signal/causal-filter.js';
