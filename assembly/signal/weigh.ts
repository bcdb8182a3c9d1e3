// Reading windows by a few weights for each output row: cubics, and the filters of a change of rate.
import { addProduct, at, get } from '../nn/vector';
import { toWhole } from './interpolate';
import { putPair, vectorAt } from './rows';

/** @inline */
function cubicAt(u: v128, first: v128, second: v128, third: v128, factor: v128): v128 {
  const product = f32x4.mul(f32x4.sub(u, first), f32x4.sub(u, second));
  return f32x4.mul(f32x4.mul(product, f32x4.sub(u, third)), factor);
}

/**
 * The `starts` and four `weights` with which `weighRows` reads one window of 4 rows or more: by
 * Lagrange's cubic through the nearest rows, or from the values and slopes of `splineSlopes`. Both
 * outputs have `paddedTime` rows.
 */
export function cubicTaps(
  starts: usize,
  weights: usize,
  positions: usize,
  rows: usize,
  time: usize,
  spline: bool,
): void {
  // Each weight is a cubic, given by its three roots and a factor.
  const first = f32x4(1, 0, 0, 0);
  const second = spline ? f32x4(1, 1, 0, 0) : f32x4(2, 2, 1, 1);
  const third = spline ? f32x4(-0.5, 1, 1.5, 1) : f32x4(3, 3, 3, 2);
  const factor = spline ? f32x4(2, 1, -2, 1) : f32x4(-1.0 / 6, 0.5, -0.5, 1.0 / 6);
  const back = f32x4.splat(spline ? 0 : 1);
  const latest = f32x4.splat(<f32>(<i32>rows - (spline ? 2 : 4)));
  for (let t: usize = 0; t < time; t += 4, weights += 64) {
    const position = get(positions, t);
    const start = f32x4.pmin(
      f32x4.pmax(f32x4.splat(0), f32x4.sub(f32x4.floor(position), back)),
      latest,
    );
    const u = f32x4.sub(position, start);
    v128.store(at(starts, t), i32x4.shl(toWhole(start), <i32>spline));
    v128.store(weights, cubicAt(v128.shuffle<f32>(u, u, 0, 0, 0, 0), first, second, third, factor));
    v128.store(
      weights,
      cubicAt(v128.shuffle<f32>(u, u, 1, 1, 1, 1), first, second, third, factor),
      16,
    );
    v128.store(
      weights,
      cubicAt(v128.shuffle<f32>(u, u, 2, 2, 2, 2), first, second, third, factor),
      32,
    );
    v128.store(
      weights,
      cubicAt(v128.shuffle<f32>(u, u, 3, 3, 3, 3), first, second, third, factor),
      48,
    );
  }
}

/** Four rows by four weights. @inline */
function weighFour(x: usize, row: usize, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  const low = addProduct(f32x4.mul(w0, v128.load(x)), w1, v128.load(x + row));
  return f32x4.add(
    low,
    addProduct(f32x4.mul(w2, v128.load(x + 2 * row)), w3, v128.load(x + 3 * row)),
  );
}

/** `weighRows` on one vector of each row, and a second that lies `gap` bytes on. @inline */
function weighPairs(
  y: usize,
  x: usize,
  starts: usize,
  weights: usize,
  taps: usize,
  time: usize,
  gap: usize,
  channels: usize,
): void {
  const row = channels << 2;
  for (const last = at(starts, time); starts < last; starts += 4, y += row) {
    let from = x + load<usize>(starts) * row;
    let a = f32x4.splat(0);
    let b = a;
    // Four taps at a time, so that a long filter is not one chain of additions.
    for (let left = taps >> 2; left > 0; left--, weights += 16, from += 4 * row) {
      const w = v128.load(weights);
      const w0 = v128.shuffle<f32>(w, w, 0, 0, 0, 0);
      const w1 = v128.shuffle<f32>(w, w, 1, 1, 1, 1);
      const w2 = v128.shuffle<f32>(w, w, 2, 2, 2, 2);
      const w3 = v128.shuffle<f32>(w, w, 3, 3, 3, 3);
      a = f32x4.add(a, weighFour(from, row, w0, w1, w2, w3));
      if (gap != 0) b = f32x4.add(b, weighFour(from + gap, row, w0, w1, w2, w3));
    }
    for (let left = taps & 3; left > 0; left--, weights += 4, from += row) {
      const factor = v128.load32_splat(weights);
      a = addProduct(a, factor, v128.load(from));
      b = addProduct(b, factor, v128.load(from + gap));
    }
    putPair(y, gap, channels, a, b);
  }
}

/** One window: row t of y is the sum over k of `weights[t, k]` times row `starts[t] + k` of x. */
export function weighRows(
  y: usize,
  x: usize,
  starts: usize,
  weights: usize,
  taps: usize,
  time: usize,
  channels: usize,
): void {
  // The commonest width has loops of its own, in which every offset is a constant.
  if (channels == 6 && taps == 4) return weighPairs(y, x, starts, weights, 4, time, 8, 6);
  if (channels == 6) return weighPairs(y, x, starts, weights, taps, time, 8, 6);
  for (let column: usize = 0; column < channels; column += 8) {
    const left = vectorAt(column, channels);
    const gap = vectorAt(column + 4, channels) - left;
    weighPairs(y + left, x + left, starts, weights, taps, time, gap, channels);
  }
}
