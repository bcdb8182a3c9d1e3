import { ops } from '../../backend/choose.js';
import type { FitLayer } from './kind.js';

export const maxPool: FitLayer<'maxPool'> = ({ layer }, { inputs: [x] }) =>
  ops().maxPool(x, layer.size);

export const globalPool: FitLayer<'globalPool'> = ({ layer }, { inputs: [x] }) =>
  ops().globalPool(x, layer.mode);
