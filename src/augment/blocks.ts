/**
 * Wang et al.'s nonlinear resampling. A curve through each block of 4 samples (mode A) or of 8 (mode
 * B) inserts a point after the 2nd, or after the 2nd, 4th and 6th. Then a window's length is cropped.
 */
import { interpolate, lagrangeWeights } from '../signal/interpolate.js';
import { remember } from '../signal/remember.js';
import { drawUniform } from './draws.js';
import { eachWindow, type Site, type Stream } from './stream.js';

/** The weights of a block's samples at a position within it. */
function curveWeights(block: number, position: number, spline: boolean): Float32Array {
  if (spline) {
    const data = new Float32Array(block * block).map((_, i) => Number(i % (block + 1) === 0));
    return interpolate({ data, shape: [1, block, block] }, [position], { interpolation: 'cubic' })
      .data;
  }
  const weights = new Float32Array(block);
  lagrangeWeights(weights, [...weights.keys()], 0, position);
  return weights;
}

/** Every row of the lengthened window, as the `weighRows` kernel takes them. */
const lengthened = remember((time: number, block: number, spline: boolean) => {
  const taps = Math.min(block, time);
  const inserts = [1, 3, 5].filter((row) => row + 2 < block);
  const curves = new Map(inserts.map((row) => [row, curveWeights(block, row + 0.5, spline)]));
  const starts: number[] = [];
  const weights: number[] = [];
  for (let t = 0; t < time; t++) {
    const first = t - (t % block);
    const start = Math.min(first, time - taps);
    starts.push(start);
    for (let tap = 0; tap < taps; tap++) weights.push(Number(start + tap === t));
    const curve = first + block <= time ? curves.get(t - first) : undefined;
    if (!curve) continue;
    starts.push(first);
    weights.push(...curve);
  }
  return { taps, starts: Int32Array.from(starts), weights: Float32Array.from(weights) };
});

export function readBlocks(site: Site, mode: 'A' | 'B', spline: boolean): Stream {
  const { space, kernels, time, channelCount, size } = site.frame;
  const table = lengthened(time, mode === 'A' ? 4 : 8, spline);
  const { taps } = table;
  const rows = table.starts.length;
  const weights = space.store(table.weights);
  const starts = space.reserve(rows);
  space.integers(starts, rows).set(table.starts);
  const shares = drawUniform(site, 1);
  const startOf = (window: number): number => Math.floor(shares.value(window) * (rows - time + 1));
  return eachWindow(site, {
    movesTime: true,
    drawn: (window) => ({ start: startOf(window) }),
    apply(y, x, first, count) {
      for (let i = 0; i < count; i++) {
        const skipped = 4 * startOf(first + i);
        const offset = 4 * i * size;
        kernels.weighRows(
          y + offset,
          x + offset,
          starts + skipped,
          weights + skipped * taps,
          taps,
          time,
          channelCount,
        );
      }
    },
  });
}
