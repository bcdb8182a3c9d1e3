/** TinyHAR (Zhou et al. 2022): narrow convolutions, attention across channels, and one LSTM. */
import { conv, define, perChannel } from './parts.js';

export const tinyHar = define({ filters: 20 }, ({ filters }) => ({
  blocks: [
    ...perChannel([1, 2, 1, 2].map((stride) => [conv(filters, 5, { stride })])),
    [
      { kind: 'channelAttention' },
      { kind: 'mergeChannels' },
      { kind: 'dense', units: 2 * filters, activation: 'relu' },
    ],
    [{ kind: 'lstm', units: 2 * filters }],
  ],
  readout: [{ kind: 'attentionPool', hidden: 2 * filters, last: 'gain' }],
}));
