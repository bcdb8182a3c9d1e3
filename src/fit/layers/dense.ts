import { ops } from '../../backend/choose.js';
import { activated, type FitLayer } from './kind.js';

export const dense: FitLayer<'dense'> = ({ layer }, { inputs: [x], weight }) =>
  activated(layer.activation, (slope) => ops().dense(x, weight('kernel'), weight('bias'), slope));
