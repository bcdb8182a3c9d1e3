/**
 * Reads whole batches at other times. Every method comes down to a few weights for each output row,
 * found here in float64 and applied by one kernel. For streams, see `Regridder` and `RateChanger`.
 */
import type { Batch } from './batch.js';
import { check, checkPositive } from './checks.js';
import { checkBatch, mapTiles, rateOf, withFrame, type Frame } from './frame.js';
import { RateFilter } from './rate-filter.js';
import { checkTimes, GRID_TOLERANCE } from './regridder.js';
import { splineSystem } from './spline.js';

export const INTERPOLATIONS = ['linear', 'lagrange', 'cubic'] as const;

/** Straight lines, the cubic through the four nearest samples, or a not-a-knot cubic spline. */
export type Interpolation = (typeof INTERPOLATIONS)[number];

interface Reading {
  rows: number;
  taps: number;
  /** Fills one output row's weights, which start as zeros, and gives the first row that they read. */
  weigh(row: number, weights: Float32Array): number;
  /** The time, in input rows, whose label an output row takes. */
  nearest(row: number): number;
  /** With it, the rows read are values and slopes in turn. */
  system?: Float32Array;
}

/** A megabyte of weights at once, however long the recording. */
const BLOCK_WEIGHTS = 2 ** 18;

function read(batch: Batch, reading: Reading, rateHz: number | undefined): Batch {
  const [windows, time, channelCount] = batch.shape;
  const { rows } = reading;
  const data = withFrame(batch, (frame) => weighAll(frame, batch.data, reading));
  const labels = batch.sampleLabels;
  const sampleLabels =
    labels &&
    new Int32Array(windows * rows).map(
      (_, i) => labels[Math.floor(i / rows) * time + reading.nearest(i % rows)],
    );
  return { ...batch, data, shape: [windows, rows, channelCount], rateHz, sampleLabels };
}

function weighAll(frame: Frame, data: Float32Array, reading: Reading): Float32Array {
  const { space, kernels, time, channelCount, size } = frame;
  const { rows, taps } = reading;
  const block = Math.min(rows, Math.ceil(BLOCK_WEIGHTS / taps));
  const starts = space.reserve(block);
  const weights = space.reserve(block * taps);
  const system = reading.system && space.store(reading.system);
  const splines = system && space.reserve(2 * frame.tile * size);
  const rowWeights = new Float32Array(taps);
  let weighed = -1;

  function weighBlock(first: number, count: number): void {
    if (first === weighed) return;
    const firstRows = space.integers(starts, count);
    for (let i = 0; i < count; i++) {
      firstRows[i] = reading.weigh(first + i, rowWeights.fill(0));
      space.write(weights + 4 * i * taps, rowWeights);
    }
    weighed = first;
  }

  function readTile(y: number, x: number, count: number): void {
    if (splines) kernels.splineSlopes(splines, x, system, count, time, channelCount);
    for (let first = 0; first < rows; first += block) {
      const height = Math.min(block, rows - first);
      weighBlock(first, height);
      for (let window = 0; window < count; window++) {
        const from = splines ? splines + 8 * window * size : x + 4 * window * size;
        const to = y + 4 * (window * rows + first) * channelCount;
        kernels.weighRows(to, from, starts, weights, taps, height, channelCount);
      }
    }
  }
  return mapTiles(frame, data, readTile, rows * channelCount);
}

/** The last of `times` that is at or before `time`, and has one after it where any has. */
function gapOf(times: ArrayLike<number>, time: number): number {
  let low = 0;
  for (let high = times.length - 1; high - low > 1;) {
    const middle = (low + high) >>> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

function readingAt(
  times: ArrayLike<number>,
  rows: number,
  timeOf: (row: number) => number,
  interpolation: Interpolation,
): Reading {
  check(
    INTERPOLATIONS.includes(interpolation),
    'interpolation',
    `one of ${INTERPOLATIONS.join(', ')}`,
    interpolation,
  );
  const held = (row: number): number =>
    Math.min(Math.max(timeOf(row), times[0]), times[times.length - 1]);
  function nearest(row: number): number {
    const gap = gapOf(times, held(row));
    return held(row) - times[gap] >= times[gap + 1] - held(row) ? gap + 1 : gap;
  }

  if (interpolation === 'cubic' && times.length >= 3) {
    const weigh = (row: number, weights: Float32Array): number => {
      const time = held(row);
      const gap = gapOf(times, time);
      const span = times[gap + 1] - times[gap];
      const u = (time - times[gap]) / span;
      weights[0] = (1 - u) ** 2 * (1 + 2 * u);
      weights[1] = (1 - u) ** 2 * u * span;
      weights[2] = u * u * (3 - 2 * u);
      weights[3] = u * u * (u - 1) * span;
      return 2 * gap;
    };
    return { rows, taps: 4, weigh, nearest, system: splineSystem(times) };
  }
  const taps = Math.min(interpolation === 'lagrange' ? 4 : 2, times.length);
  const weigh = (row: number, weights: Float32Array): number => {
    const time = held(row);
    const first = Math.min(Math.max(gapOf(times, time) + 1 - (taps >> 1), 0), times.length - taps);
    lagrangeWeights(weights, times, first, time);
    return first;
  };
  return { rows, taps, weigh, nearest };
}

/** Fills `weights` for the polynomial through that many `times` from `first`, read at `time`. */
export function lagrangeWeights(
  weights: Float32Array,
  times: ArrayLike<number>,
  first: number,
  time: number,
): void {
  for (let tap = first; tap < first + weights.length; tap++) {
    let weight = 1;
    for (let other = first; other < first + weights.length; other++) {
      if (other !== tap) weight *= (time - times[other]) / (times[tap] - times[other]);
    }
    weights[tap - first] = weight;
  }
}

/** Every window at `positions`, which count rows from 0. Beyond the ends, the end rows hold. */
export function interpolate(
  batch: Batch,
  positions: ArrayLike<number>,
  { interpolation = 'linear' }: { interpolation?: Interpolation } = {},
): Batch {
  checkBatch(batch);
  const finite = positions?.length > 0 && Array.from(positions).every(Number.isFinite);
  check(finite, 'positions', 'one finite number or more', positions);
  const times = new Float64Array(batch.shape[1]).map((_, row) => row);
  return read(
    batch,
    readingAt(times, positions.length, (row) => positions[row], interpolation),
    undefined,
  );
}

/**
 * Rows taken at the rising `times`, in seconds, put on a grid that starts at the first. It does not
 * filter: regrid near the recording's own rate, then lower the rate with `changeRate`.
 */
export function regrid(
  batch: Batch,
  times: ArrayLike<number>,
  { rateHz, interpolation = 'linear' }: { rateHz: number; interpolation?: Interpolation },
): Batch {
  checkBatch(batch);
  check(times?.length === batch.shape[1], 'times', `one for each of ${batch.shape[1]} rows`, times);
  checkTimes(times);
  checkPositive('rateHz', rateHz);
  const elapsed = Float64Array.from(times, (time) => time - times[0]);
  const rows = Math.floor(elapsed[elapsed.length - 1] * rateHz + GRID_TOLERANCE) + 1;
  return read(
    batch,
    readingAt(elapsed, rows, (row) => row / rateHz, interpolation),
    rateHz,
  );
}

/** The same motion at another rate. What the new rate cannot hold is filtered out first. */
export function changeRate(batch: Batch, { rateHz }: { rateHz: number }): Batch {
  checkBatch(batch);
  checkPositive('rateHz', rateHz);
  const time = batch.shape[1];
  const fromHz = rateOf(batch);
  const filter = new RateFilter(fromHz, rateHz);
  const taps = Math.min(filter.taps, time);
  function weigh(row: number, weights: Float32Array): number {
    const all = filter.weightsOf(row);
    const reach = filter.firstTap(row);
    const first = Math.min(Math.max(reach, 0), time - taps);
    for (let tap = 0; tap < all.length; tap++) {
      weights[Math.min(Math.max(reach + tap, 0), time - 1) - first] += all[tap];
    }
    return first;
  }
  const nearest = (row: number): number => Math.min(Math.round((row * fromHz) / rateHz), time - 1);
  return read(batch, { rows: filter.rowsFrom(time), taps, weigh, nearest }, rateHz);
}
