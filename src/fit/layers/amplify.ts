import { ops } from '../../backend/choose.js';
import type { FitLayer } from './kind.js';

export const amplify: FitLayer<'amplify'> = ({ layer }, { inputs: [x] }) =>
  ops().amplify(x, layer.gain);
