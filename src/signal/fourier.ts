/** Mixing two windows across a Fourier cutoff, of which keeping one's low band is a special case. */
import { check } from './checks.js';
import { rateOf, roundUp, type Frame } from './frame.js';
import { remember } from './remember.js';

/** Waves that the kernel takes at once. */
const GROUP = 3;

/** 256 MB of waves. Beyond that the work, which grows as length times bins, takes too long anyway. */
const MOST_WAVE_VALUES = 2 ** 26;

/** The highest bin at or below the cutoff. */
export function lastBin(frame: Frame, cutoffHz: number): number {
  const rateHz = rateOf(frame);
  const inside = typeof cutoffHz === 'number' && cutoffHz >= 0 && cutoffHz <= rateHz / 2;
  check(inside, 'cutoffHz', `from 0 to the Nyquist frequency of ${rateHz / 2} Hz`, cutoffHz);
  // The small addend keeps a bin that lies on the cutoff from being lost to rounding.
  return Math.floor((cutoffHz * frame.time) / rateHz + 1e-9);
}

export const keepsEveryBin = (frame: Frame, bin: number): boolean => bin >= frame.time >> 1;

/** For each block that assembly/signal/bands.ts folds a window into, its waves `[groups, rows, 3]`. */
const wavesOf = remember((time: number, last: number): Float32Array[] => {
  const bins = Array.from({ length: last + 1 }, (_, bin) => bin);
  const cosines = bins.map((bin) => ({ bin, wave: Math.cos }));
  const sines = bins.slice(1).map((bin) => ({ bin, wave: Math.sin }));
  const blocks =
    time % 4 === 0
      ? [cosines, sines].flatMap((kind) =>
          [0, 1].map((odd) => kind.filter(({ bin }) => bin % 2 === odd)),
        )
      : [[...cosines, ...sines]];
  const rows = time / blocks.length;
  const values = rows * (2 * last + 1);
  check(
    values <= MOST_WAVE_VALUES,
    "shape's time",
    'shorter for a Fourier split at this cutoffHz',
    time,
  );
  return blocks.map((block) => {
    const table = new Float32Array(rows * roundUp(Math.max(block.length, 1), GROUP));
    block.forEach(({ bin, wave }, index) => {
      const first = (index - (index % GROUP)) * rows + (index % GROUP);
      const height = Math.sqrt((bin === 0 ? 1 : 2) / time);
      for (let t = 0; t < rows; t++) {
        table[first + GROUP * t] = height * wave((2 * Math.PI * bin * (t + 0.5)) / time);
      }
    });
    return table;
  });
});

/** As the `mixWindows` kernel takes them. */
export type MixWork = (
  y: number,
  x: number,
  batch: number,
  partners: number,
  shares: number,
  count: number,
) => void;

/**
 * y = (1 - share) x + share partner + (2 share - 1) low(x - partner), where low keeps the bins up
 * to `last`, which must not be all of them.
 */
export function prepareBandMix(frame: Frame, last: number): MixWork {
  const { space, kernels, time, channelCount } = frame;
  const tables = wavesOf(time, last);
  const rows = time / tables.length;
  const waves = tables.map((table) => space.store(table));
  // A row narrower than a vector spills past its own columns.
  const width = roundUp(frame.tile * channelCount + Math.max(0, 4 - channelCount), 8);
  const folded = space.zeros(time * width);
  const low = space.reserve(time * width);
  return (y, x, batch, partners, shares, count) => {
    kernels.foldDifference(folded, width, x, batch, partners, count, time, channelCount);
    for (let block = 0; block < tables.length; block++) {
      const offset = 4 * block * rows * width;
      const groups = tables[block].length / (GROUP * rows);
      const used = count * channelCount;
      kernels.projectColumns(
        low + offset,
        folded + offset,
        width,
        used,
        waves[block],
        groups,
        rows,
      );
    }
    kernels.unfoldAndMix(y, low, width, x, batch, partners, shares, count, time, channelCount);
  };
}
