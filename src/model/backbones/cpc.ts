/** For contrastive predictive coding: the third block gives the codes and the fifth their context. */
import { conv, define, dropout } from './parts.js';

export const cpc = define({ units: 256, dropout: 0.2 }, (options) => ({
  blocks: [
    ...[32, 64, 128].map((filters) => [
      conv(filters, 3, { padding: 'same' }),
      ...dropout(options.dropout),
    ]),
    [{ kind: 'gru', units: options.units }],
    [{ kind: 'gru', units: options.units }],
  ],
  readout: [{ kind: 'globalPool', mode: 'last' }],
}));
