/** The trunk of the transformation prediction network: three long kernels and a global maximum. */
import { conv, define, dropout } from './parts.js';

export const tpn = define({ dropout: 0.1 }, (options) => ({
  blocks: [conv(32, 24), conv(64, 16), conv(96, 8)].map((layer) => [
    layer,
    ...dropout(options.dropout),
  ]),
  readout: [{ kind: 'globalPool', mode: 'max' }],
}));
