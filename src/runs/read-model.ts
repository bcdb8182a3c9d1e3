export { readModel } from '../evaluate/read-model.node.js';
