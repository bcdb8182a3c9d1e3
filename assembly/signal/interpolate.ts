// Reading windows between their rows. Positions are floats that count rows, `paddedTime` a window.
import { addProduct, at, get, put } from '../nn/vector';
import { vectorAt } from './rows';

/** @inline */
export function paddedTime(time: usize): usize {
  return (time + 3) & ~3;
}

/** @inline */
export function lerp(a: v128, b: v128, share: v128): v128 {
  return addProduct(a, share, f32x4.sub(b, a));
}

/** For each four positions: the addresses of the rows before, of those after, and the shares. @inline */
function findNeighbours(
  taps: usize,
  x: usize,
  positions: usize,
  time: usize,
  rows: usize,
  row: usize,
): void {
  const last = f32x4.splat(<f32>(<i32>rows - 1));
  const base = i32x4.splat(<i32>x);
  const rowBytes = i32x4.splat(<i32>row);
  const lastRow = i32x4.splat(<i32>(x + (rows - 1) * row));
  for (let t: usize = 0; t < time; t += 4, taps += 48) {
    // With the constant first, NaN becomes 0, so no position leads outside the window.
    const position = f32x4.pmin(f32x4.pmax(f32x4.splat(0), get(positions, t)), last);
    const whole = f32x4.floor(position);
    const before = i32x4.add(base, i32x4.mul(i32x4.trunc_sat_f32x4_s(whole), rowBytes));
    v128.store(taps, before);
    v128.store(taps, i32x4.min_u(i32x4.add(before, rowBytes), lastRow), 16);
    v128.store(taps, f32x4.sub(position, whole), 32);
  }
}

/** One row's two vectors, at the byte offsets `left` and `right`. @inline */
function lerpPair(
  y: usize,
  before: usize,
  after: usize,
  share: v128,
  left: usize,
  right: usize,
): void {
  v128.store(y + left, lerp(v128.load(before + left), v128.load(after + left), share));
  v128.store(y + right, lerp(v128.load(before + right), v128.load(after + right), share));
}

/** @inline */
function lerpRows(y: usize, taps: usize, time: usize, row: usize, left: usize, right: usize): void {
  for (; time >= 4; time -= 4, taps += 48) {
    lerpPair(y, load<usize>(taps), load<usize>(taps, 16), v128.load32_splat(taps, 32), left, right);
    y += row;
    lerpPair(
      y,
      load<usize>(taps, 4),
      load<usize>(taps, 20),
      v128.load32_splat(taps, 36),
      left,
      right,
    );
    y += row;
    lerpPair(
      y,
      load<usize>(taps, 8),
      load<usize>(taps, 24),
      v128.load32_splat(taps, 40),
      left,
      right,
    );
    y += row;
    lerpPair(
      y,
      load<usize>(taps, 12),
      load<usize>(taps, 28),
      v128.load32_splat(taps, 44),
      left,
      right,
    );
    y += row;
  }
  for (; time > 0; time--, taps += 4, y += row) {
    lerpPair(y, load<usize>(taps), load<usize>(taps, 16), v128.load32_splat(taps, 32), left, right);
  }
}

/** Windows of x have `rows` rows and those of y have `time`. `scratch` holds 3 `paddedTime` floats. */
export function sampleLinear(
  y: usize,
  x: usize,
  positions: usize,
  scratch: usize,
  rows: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  for (; count > 0; count--, x += rows * row, y += time * row) {
    findNeighbours(scratch, x, positions, time, rows, row);
    positions = at(positions, paddedTime(time));
    if (channels == 6) {
      // The commonest width, with its offsets as constants.
      lerpRows(y, scratch, time, 24, 0, 8);
      continue;
    }
    let column: usize = 0;
    for (; column + 4 < channels; column += 8) {
      lerpRows(y, scratch, time, row, column << 2, vectorAt(column + 4, channels));
    }
    if (column >= channels) continue;
    const offset = vectorAt(column, channels);
    for (let t: usize = 0, to = y + offset; t < time; t++, to += row) {
      const tap = scratch + 48 * (t >> 2) + ((t & 3) << 2);
      const before = v128.load(load<usize>(tap) + offset);
      const after = v128.load(load<usize>(tap, 16) + offset);
      put(to, 0, channels, lerp(before, after, v128.load32_splat(tap, 32)));
    }
  }
}

/** As `sampleLinear`, with positions for each channel of each window. */
export function sampleChannels(
  y: usize,
  x: usize,
  positions: usize,
  scratch: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  for (; count > 0; count--, x += time * row, y += time * row) {
    for (let offset: usize = 0; offset < row; offset += 4) {
      findNeighbours(scratch, x + offset, positions, time, time, row);
      positions = at(positions, paddedTime(time));
      for (let t: usize = 0, to = y + offset; t < time; t++, to += row) {
        const tap = scratch + 48 * (t >> 2) + ((t & 3) << 2);
        const before = load<f32>(load<usize>(tap));
        store<f32>(to, before + load<f32>(tap, 32) * (load<f32>(load<usize>(tap, 16)) - before));
      }
    }
  }
}

/**
 * The `starts` and four `weights` with which `weighRows` reads one window of 4 rows or more: by
 * Lagrange's cubic through the nearest rows, or from the values and slopes of `splineSlopes`.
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
  for (let t: usize = 0; t < time; t++) {
    const position = load<f32>(at(positions, t));
    const start = max(min(<i32>position - (spline ? 0 : 1), <i32>rows - (spline ? 2 : 4)), 0);
    const u = f32x4.splat(position - <f32>start);
    const product = f32x4.mul(f32x4.sub(u, first), f32x4.sub(u, second));
    store<i32>(at(starts, t), spline ? 2 * start : start);
    v128.store(at(weights, 4 * t), f32x4.mul(f32x4.mul(product, f32x4.sub(u, third)), factor));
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
  const row = channels << 2;
  for (let column: usize = 0; column < channels; column += 8) {
    const left = vectorAt(column, channels);
    const right = vectorAt(column + 4, channels) - left;
    let weight = weights;
    for (let t: usize = 0, to = y + left; t < time; t++, to += row) {
      let from = x + load<usize>(at(starts, t)) * row + left;
      let a = f32x4.splat(0);
      let b = a;
      for (const end = at(weight, taps); weight < end; weight += 4, from += row) {
        const factor = v128.load32_splat(weight);
        a = addProduct(a, factor, v128.load(from));
        b = addProduct(b, factor, v128.load(from + right));
      }
      put(to, 0, channels, a);
      if (right != 0) v128.store(to + right, b);
    }
  }
}
