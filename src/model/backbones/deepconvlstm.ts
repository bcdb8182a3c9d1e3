/** Four convolutions and two LSTM layers, as Wang et al. use it; `original` is the 2016 network. */
import type { Operation } from '../graph.js';
import { conv, define, perChannel, repeat } from './parts.js';

/** The original has half the filters and applies them to each channel separately. */
export function convLstmBlocks(original: boolean, units: number): Operation[][] {
  const lstm: Operation = { kind: 'lstm', units };
  return original
    ? [...perChannel(repeat(4, [conv(64, 5)])), [{ kind: 'mergeChannels' }, lstm], [lstm]]
    : [...repeat(4, [conv(128, 5)]), [lstm], [lstm]];
}

export const deepConvLstm = define({ original: false, units: 128 }, ({ original, units }) => ({
  blocks: convLstmBlocks(original, units),
  readout: [{ kind: 'globalPool', mode: 'last' }],
}));
