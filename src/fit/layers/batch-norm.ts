import { ops } from '../../backend/choose.js';
import { activated, type FitLayer } from './kind.js';

export const batchNorm: FitLayer<'batchNorm'> = ({ layer }, { inputs: [x], weight, key }) => {
  const [gamma, beta, mean, variance] = ['gamma', 'beta', 'mean', 'variance'].map(weight);
  return activated(layer.activation, (slope) =>
    ops().batchNorm(x, { gamma, beta, mean, variance }, slope, key !== undefined),
  );
};
