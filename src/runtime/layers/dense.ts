import type { RuntimeLayer } from '../steps.js';

export const dense: RuntimeLayer<'dense'> = ({ layer, x, weight, steps }) =>
  steps.dense(x, weight('kernel'), weight('bias'), layer.activation);
