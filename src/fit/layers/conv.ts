import { ops } from '../../backend/choose.js';
import { activated, type FitLayer } from './kind.js';

export const conv: FitLayer<'conv'> = ({ layer }, { inputs: [x], weight }) => {
  const { stride, padding } = layer;
  const bias = layer.bias ? weight('bias') : undefined;
  return activated(layer.activation, (slope) =>
    ops().conv(x, weight('kernel'), bias, { stride, padding, slope }),
  );
};
