import { normScale } from '../../model/layers/batch-norm.js';
import type { RuntimeLayer } from '../steps.js';

export const batchNorm: RuntimeLayer<'batchNorm'> = ({ layer, x, weight, steps }) => {
  const scale = normScale(weight('gamma'), weight('variance'));
  return steps.normalize(x, weight('mean'), scale, weight('beta'), layer.activation);
};
