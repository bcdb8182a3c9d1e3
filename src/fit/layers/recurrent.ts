import { ops } from '../../backend/choose.js';
import type { FitLayer } from './kind.js';

const recurrentLayer: FitLayer<'lstm' | 'gru'> = ({ layer }, { inputs: [x], weight }) => {
  const [kernel, recurrent, bias] = ['kernel', 'recurrent', 'bias'].map(weight);
  const recurrentBias = layer.kind === 'gru' ? weight('recurrentBias') : undefined;
  return ops().recurrent(x, { kernel, recurrent, bias, recurrentBias });
};

export { recurrentLayer as gru, recurrentLayer as lstm };
