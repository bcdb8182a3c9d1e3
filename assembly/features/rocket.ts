// MiniRocket's transform (Dempster, Schmidt and Webb 2021). A kernel has nine taps, three of 2/3
// and six of -1/3. So its output is three samples less a third of all nine, which every kernel shares.
import { at, clearRow, get } from '../nn/vector';

// As src/model/layers/rocket.ts has them.
const MOST_SERIES: usize = 9;
const RAMP: f32 = 1.0 / 1024;

/** Steps computed at once. */
const TILE: usize = 16;

/** Floats in a channel's row: the series with room for four taps on each side, then the shared sums. @inline */
function rowSize(time: usize): usize {
  return 3 * ((time + TILE - 1) & ~(TILE - 1));
}

/** Floats of scratch memory that `rocket` takes. */
export function rocketScratch(time: usize, channels: usize): usize {
  return channels * rowSize(time) + MOST_SERIES + 1;
}

/** @inline */
function response(sum: v128, shared: usize, a: usize, b: usize, c: usize, index: usize): v128 {
  const peaks = f32x4.add(f32x4.add(get(a, index), get(b, index)), get(c, index));
  return f32x4.add(sum, f32x4.add(peaks, get(shared, index)));
}

/** @inline */
function ramp(steps: v128, level: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(f32x4.pmax(f32x4.sub(steps, level), low), high);
}

/** @inline */
function above(
  sums: v128,
  bias: usize,
  s0: v128,
  s1: v128,
  s2: v128,
  s3: v128,
  low: v128,
  high: v128,
): v128 {
  const level = v128.load32_splat(bias);
  const first = f32x4.add(ramp(s0, level, low, high), ramp(s1, level, low, high));
  return f32x4.add(
    sums,
    f32x4.add(first, f32x4.add(ramp(s2, level, low, high), ramp(s3, level, low, high))),
  );
}

/** Lane i is the sum of the lanes of vector i. @inline */
function sumsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<i64>(ab, cd, 0, 2), v128.shuffle<i64>(ab, cd, 1, 3));
}

/** One kernel's four sums. `list` holds its channels' rows and then `RAMP`, and the other addresses are offsets in a row. */
function sumRamps(
  biases: usize,
  list: usize,
  listEnd: usize,
  shared: usize,
  a: usize,
  b: usize,
  c: usize,
  time: usize,
): v128 {
  const zero = f32x4.splat(0);
  // As constants, the ramp's ends would be built anew at every use.
  const high = v128.load32_splat(listEnd);
  const low = f32x4.neg(high);
  let n0 = zero;
  let n1 = zero;
  let n2 = zero;
  let n3 = zero;
  for (let t: usize = 0; t < time; t += TILE) {
    let s0 = zero;
    let s1 = zero;
    let s2 = zero;
    let s3 = zero;
    for (let entry = list; entry < listEnd; entry += 4) {
      const row = at(load<usize>(entry), t);
      s0 = response(s0, row + shared, row + a, row + b, row + c, 0);
      s1 = response(s1, row + shared, row + a, row + b, row + c, 4);
      s2 = response(s2, row + shared, row + a, row + b, row + c, 8);
      s3 = response(s3, row + shared, row + a, row + b, row + c, 12);
    }
    n0 = above(n0, biases, s0, s1, s2, s3, low, high);
    n1 = above(n1, biases + 4, s0, s1, s2, s3, low, high);
    n2 = above(n2, biases + 8, s0, s1, s2, s3, low, high);
    n3 = above(n3, biases + 12, s0, s1, s2, s3, low, high);
  }
  return sumsOf(n0, n1, n2, n3);
}

/**
 * x `[time, channels]` to y `[dilations, 84, 4]`: as src/model/layers/rocket.ts defines it. The
 * dilations and the indices in `series` are floats.
 */
export function rocket(
  y: usize,
  x: usize,
  scratch: usize,
  dilations: usize,
  series: usize,
  biases: usize,
  time: usize,
  channels: usize,
  dilationCount: usize,
): void {
  const size = rowSize(time);
  const padded = size / 3;
  const list = at(scratch, channels * size);
  // Each step past the end adds the least value of a ramp.
  const excess = f32x4.splat(RAMP * <f32>(padded - time));
  clearRow(scratch, channels * size);
  for (let channel: usize = 0; channel < channels; channel++) {
    const row = at(scratch, channel * size + padded / 2);
    for (let t: usize = 0; t < time; t++)
      store<f32>(at(row, t), load<f32>(at(x, t * channels + channel)));
  }
  for (let index: usize = 0; index < dilationCount; index++) {
    const step = (<usize>load<f32>(at(dilations, index))) << 2;
    const first = (padded << 1) - 4 * step;
    for (let row = scratch; row < list; row = at(row, size)) {
      for (let t: usize = 0; t < padded; t += 4) {
        let sum = f32x4.splat(0);
        for (let tap: usize = 0; tap < 9; tap++)
          sum = f32x4.add(sum, get(row + first + tap * step, t));
        v128.store(at(row, 2 * padded + t), f32x4.div(sum, f32x4.splat(-3)));
      }
      for (let t = time; t < padded; t++) store<f32>(at(row, 2 * padded + t), -Infinity);
    }
    const end = first + 9 * step;
    for (let a = first; a < end; a += step) {
      for (let b = a + step; b < end; b += step) {
        for (let c = b + step; c < end; c += step, y += 16, biases += 16) {
          let listEnd = list;
          for (
            let i: usize = 0;
            i < MOST_SERIES && load<f32>(at(series, i)) >= 0;
            i++, listEnd += 4
          )
            store<usize>(listEnd, at(scratch, size * <usize>load<f32>(at(series, i))));
          store<f32>(listEnd, RAMP);
          series = at(series, MOST_SERIES);
          const sums = sumRamps(biases, list, listEnd, padded << 3, a, b, c, time);
          v128.store(y, f32x4.div(f32x4.add(sums, excess), f32x4.splat(2 * RAMP * <f32>time)));
        }
      }
    }
  }
}
