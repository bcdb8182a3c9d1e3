/** The 2016 DeepConvLSTM, read out as its last state plus a weighted sum of the earlier ones. */
import { convLstmBlocks } from './deepconvlstm.js';
import { define } from './parts.js';

export const deepConvLstmAttention = define({ units: 128 }, ({ units }) => ({
  blocks: convLstmBlocks(true, units),
  readout: [{ kind: 'attentionPool', hidden: units, last: 'add' }],
}));
