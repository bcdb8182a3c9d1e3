import type { RuntimeLayer } from '../steps.js';

export const dropout: RuntimeLayer<'dropout'> = ({ x }) => x;
