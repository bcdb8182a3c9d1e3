/** Attend and Discriminate: attention across channels at each step, GRUs, and attention over time. */
import { conv, define, perChannel, repeat } from './parts.js';

export const attendDiscriminate = define({ filters: 64, units: 128 }, ({ filters, units }) => ({
  blocks: [
    ...perChannel(repeat(4, [conv(filters, 5)])),
    [{ kind: 'channelAttention' }, { kind: 'mergeChannels' }],
    [{ kind: 'gru', units }],
    [{ kind: 'gru', units }],
  ],
  readout: [{ kind: 'attentionPool', hidden: 0, last: 'none' }],
}));
