// Statistics of each series in a window, four series at a time. src/model/layers/summary.ts defines them.
import { addProduct, at, get, put } from '../nn/vector';
import { log, sinOfRevolutions } from '../random/math';

// As src/model/layers/summary.ts has them.
const SPREAD_FLOOR: f32 = 1e-4;
const POWER_FLOOR: f32 = 1e-6;
const QUANTILES: usize = 7;

/** @inline */
function vectorAt(vectors: usize, index: usize): v128 {
  return v128.load(vectors + (index << 4));
}

/** @inline */
function times(x: v128, factor: f32): v128 {
  return f32x4.mul(x, f32x4.splat(factor));
}

/** Batcher's merge exchange. Its comparisons do not depend on the values, so each lane is sorted. */
function sortLanes(vectors: usize, count: usize): void {
  const top: usize = 1 << (31 - clz(count - 1));
  for (let p = top; p > 0; p >>= 1) {
    for (let q = top, first: usize = 0, distance = p; ; distance = q - p, q >>= 1, first = p) {
      for (let run = first; run + distance < count; run += 2 * p) {
        const end = vectors + (min(run + p, count - distance) << 4);
        for (let low = vectors + (run << 4); low < end; low += 16) {
          const a = v128.load(low);
          const b = v128.load(low + (distance << 4));
          v128.store(low, f32x4.pmin(a, b));
          v128.store(low + (distance << 4), f32x4.pmax(b, a));
        }
      }
      if (q == p) break;
    }
  }
}

/** Writes the power of z at 1 to `time` / 2 cycles a window, and gives the sum. z is overwritten. */
function powerSpectrum(power: usize, z: usize, circle: usize, time: usize): v128 {
  // Steps t and time - t have the same cosine and opposite sines, which halves the work.
  const pairs = (time - 1) / 2;
  for (let t: usize = 1; t <= pairs; t++) {
    const early = vectorAt(z, t);
    const late = vectorAt(z, time - t);
    v128.store(z + (t << 4), f32x4.add(early, late));
    v128.store(z + ((time - t) << 4), f32x4.sub(early, late));
  }
  let total = f32x4.splat(0);
  for (let k: usize = 1; k <= time / 2; k++) {
    let real = v128.load(z);
    let imaginary = f32x4.splat(0);
    if (time % 2 == 0) real = f32x4.add(real, times(vectorAt(z, time / 2), k % 2 ? -1 : 1));
    for (let t: usize = 1, angle = k; t <= pairs; t++) {
      real = addProduct(real, vectorAt(z, t), v128.load32_splat(circle + (angle << 3)));
      const sine = v128.load32_splat(circle + (angle << 3), 4);
      imaginary = addProduct(imaginary, vectorAt(z, time - t), sine);
      angle = select(angle + k - time, angle + k, angle + k >= time);
    }
    const both = addProduct(f32x4.mul(real, real), imaginary, imaginary);
    v128.store(power + ((k - 1) << 4), both);
    total = f32x4.add(total, both);
  }
  return total;
}

/** Writes the first seven statistics of four series, and their z-scores. */
function moments(y: usize, row: usize, lanes: usize, z: usize, x: usize, time: usize): void {
  const zero = f32x4.splat(0);
  const half = time / 2;
  // Sums about the first sample leave a constant series at exactly zero.
  const origin = v128.load(x);
  let early = zero;
  let late = zero;
  let steps = zero;
  for (let t: usize = 1; t < time; t++) {
    const value = f32x4.sub(vectorAt(x, t), origin);
    if (t < half) early = f32x4.add(early, value);
    else late = f32x4.add(late, value);
    const step = f32x4.sub(vectorAt(x, t), vectorAt(x, t - 1));
    steps = addProduct(steps, step, step);
  }
  const offset = times(f32x4.add(early, late), 1 / <f32>time);
  let squares = zero;
  for (let t: usize = 0; t < time; t++) {
    const centred = f32x4.sub(f32x4.sub(vectorAt(x, t), origin), offset);
    v128.store(z + (t << 4), centred);
    squares = addProduct(squares, centred, centred);
  }
  const spread = f32x4.sqrt(times(squares, 1 / <f32>time));
  const scale = f32x4.div(f32x4.splat(1), f32x4.add(spread, f32x4.splat(SPREAD_FLOOR)));
  let cubes = zero;
  let fourths = zero;
  let crossings = zero;
  let above = f32x4.gt(v128.load(z), zero);
  for (let t: usize = 0; t < time; t++) {
    const score = f32x4.mul(vectorAt(z, t), scale);
    v128.store(z + (t << 4), score);
    const square = f32x4.mul(score, score);
    cubes = addProduct(cubes, square, score);
    fourths = addProduct(fourths, square, square);
    crossings = i32x4.sub(crossings, v128.xor(above, f32x4.gt(score, zero)));
    above = f32x4.gt(score, zero);
  }
  const trend = f32x4.sub(times(late, 1 / <f32>(time - half)), times(early, 1 / <f32>half));
  put(y, 0, lanes, f32x4.add(origin, offset));
  put(at(y, row), 0, lanes, spread);
  put(at(y, 2 * row), 0, lanes, times(cubes, 1 / <f32>time));
  put(at(y, 3 * row), 0, lanes, times(fourths, 1 / <f32>time));
  put(at(y, 4 * row), 0, lanes, f32x4.sqrt(times(steps, 1 / <f32>(time - 1))));
  put(at(y, 5 * row), 0, lanes, trend);
  put(at(y, 6 * row), 0, lanes, times(f32x4.convert_i32x4_s(crossings), 1 / <f32>(time - 1)));
}

/** Floats of scratch memory that `summarize` takes. */
export function summaryScratch(time: usize, series: usize): usize {
  return time * (series + 10);
}

/**
 * x `[time, series]` to y: `[statistics, series]`, then a correlation for each pair. `table` holds
 * floats: the seven quantiles, the bin at which each band ends, and the two series of each pair.
 */
export function summarize(
  y: usize,
  x: usize,
  scratch: usize,
  table: usize,
  time: usize,
  series: usize,
  bands: usize,
  pairs: usize,
): void {
  const z = at(scratch, 4 * time);
  const circle = at(z, 4 * time);
  const scores = at(circle, 2 * time);
  for (let t: usize = 0; t < time; t++) {
    // The cosine, then the sine.
    const angles = f32x4.add(f32x4.splat(<f32>t / <f32>time), f32x4(0.25, 0, 0, 0));
    v128.store64_lane(circle + (t << 3), sinOfRevolutions(angles), 0);
  }
  for (let first: usize = 0; first < series; first += 4) {
    const lanes = series - first;
    let out = at(y, first);
    for (let t: usize = 0; t < time; t++)
      v128.store(scratch + (t << 4), get(x, t * series + first));
    moments(out, series, lanes, z, scratch, time);
    out = at(out, 7 * series);
    for (let t: usize = 0; t < time; t++)
      put(at(scores, t * series), first, series, vectorAt(z, t));

    sortLanes(scratch, time);
    for (let i: usize = 0; i < QUANTILES; i++, out = at(out, series)) {
      const rank = load<f32>(at(table, i)) * <f32>(time - 1);
      const below = min(<usize>rank, time - 2);
      const low = vectorAt(scratch, below);
      const rise = f32x4.sub(vectorAt(scratch, below + 1), low);
      put(out, 0, lanes, f32x4.add(low, times(rise, rank - <f32>below)));
    }

    const total = f32x4.add(powerSpectrum(scratch, z, circle, time), f32x4.splat(POWER_FLOOR));
    let most = f32x4.splat(0);
    let peak = most;
    let entropy = most;
    for (let band: usize = 0, bin: usize = 0; band < bands; band++, out = at(out, series)) {
      let sum = f32x4.splat(0);
      for (const end = <usize>load<f32>(at(table, QUANTILES + band)); bin < end; bin++) {
        const share = f32x4.div(vectorAt(scratch, bin), total);
        peak = v128.bitselect(f32x4.splat(<f32>bin), peak, f32x4.gt(share, most));
        most = f32x4.pmax(most, share);
        // This logarithm is finite at 0.
        entropy = f32x4.sub(entropy, f32x4.mul(share, log(share)));
        sum = f32x4.add(sum, share);
      }
      put(out, 0, lanes, sum);
    }
    put(out, 0, lanes, peak);
    put(at(out, series), 0, lanes, most);
    put(at(out, 2 * series), 0, lanes, entropy);
  }
  for (let pair: usize = 0; pair < pairs; pair++) {
    const entry = at(table, QUANTILES + bands + 2 * pair);
    const a = at(scores, <usize>load<f32>(entry));
    const b = at(scores, <usize>load<f32>(entry, 4));
    let sum: f32 = 0;
    for (let i: usize = 0; i < time * series; i += series)
      sum += load<f32>(at(a, i)) * load<f32>(at(b, i));
    store<f32>(at(y, (10 + QUANTILES + bands) * series + pair), sum / <f32>time);
  }
}
