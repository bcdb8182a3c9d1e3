/** A convolutional autoencoder, along time alone where the original spans channels too. */
import type { Operation } from '../graph.js';
import { conv, define, maxPool, normedConv } from './parts.js';

export const cae = define({ width: 64, latent: 100 }, ({ width, latent }, [, time, channels]) => {
  const filters = [1, 2, 4, 8].map((widths) => widths * width);
  const stepsBefore = (block: number): number => Math.floor(time / 2 ** block);
  const mirrored = filters.map((count, block): Operation[] => [
    { kind: 'upsample', time: stepsBefore(block) },
    ...normedConv(count, 3),
    ...(block > 0
      ? normedConv(filters[block - 1], 3)
      : [conv(channels, 3, { padding: 'same', activation: undefined })]),
  ]);
  const deepest = stepsBefore(filters.length);
  return {
    blocks: filters.map((count) => [
      ...normedConv(count, 3),
      ...normedConv(count, 3),
      ...maxPool(2),
    ]),
    readout: [{ kind: 'flatten' }, { kind: 'dense', units: latent }],
    decoder: [
      { kind: 'dense', units: deepest * filters[filters.length - 1], activation: 'relu' },
      { kind: 'unflatten', time: deepest },
      ...mirrored.reverse().flat(),
    ],
  };
});
