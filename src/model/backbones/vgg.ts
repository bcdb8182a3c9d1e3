/** Hasegawa's one-dimensional VGG. `width` is the filter count of the first block. */
import { define, maxPool, normedConv, repeat } from './parts.js';

const BLOCKS = [
  { widths: 1, convs: 1 },
  { widths: 2, convs: 1 },
  { widths: 4, convs: 2 },
  { widths: 8, convs: 2 },
  { widths: 8, convs: 2 },
];

export const vgg = define({ width: 64 }, ({ width }) => ({
  blocks: BLOCKS.map(({ widths, convs }) => [
    ...repeat(convs, normedConv(widths * width, 3)).flat(),
    ...maxPool(2),
  ]),
  readout: [{ kind: 'globalPool', mode: 'mean' }],
}));
