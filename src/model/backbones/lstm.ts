/** Two LSTM layers straight on the samples. */
import { define, dropout } from './parts.js';

export const lstm = define({ units: 256, dropout: 0.5 }, (options) => ({
  blocks: [
    [{ kind: 'lstm', units: options.units }, ...dropout(options.dropout)],
    [{ kind: 'lstm', units: options.units }],
  ],
  readout: [{ kind: 'globalPool', mode: 'last' }, ...dropout(options.dropout)],
}));
