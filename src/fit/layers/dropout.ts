import { ops } from '../../backend/choose.js';
import type { FitLayer } from './kind.js';

export const dropout: FitLayer<'dropout'> = ({ layer }, { inputs: [x], key }) =>
  key === undefined || layer.rate === 0 ? x : ops().dropout(x, layer.rate, key);
