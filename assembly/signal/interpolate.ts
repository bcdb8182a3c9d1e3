// Reading windows between their rows. Positions are floats that count rows, `paddedTime` a window.
import { addProduct, at, get, put } from '../nn/vector';
import { putPair, vectorAt } from './rows';

/** @inline */
export function paddedTime(time: usize): usize {
  return (time + 3) & ~3;
}

/** @inline */
export function lerp(a: v128, b: v128, share: v128): v128 {
  return addProduct(a, share, f32x4.sub(b, a));
}

/** Whole floats from 0 to 2^23 as integers: adding 2^23 leaves them in the low bits. @inline */
function toWhole(values: v128): v128 {
  const shift = f32x4.splat(8388608);
  return i32x4.sub(f32x4.add(values, shift), shift);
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
    const before = i32x4.add(base, i32x4.mul(toWhole(whole), rowBytes));
    v128.store(taps, before);
    v128.store(taps, i32x4.min_u(i32x4.add(before, rowBytes), lastRow), 16);
    v128.store(taps, f32x4.sub(position, whole), 32);
  }
}

/** @inline */
function lerpAt(tap: usize, offset: usize): v128 {
  const before = v128.load(load<usize>(tap) + offset);
  return lerp(before, v128.load(load<usize>(tap, 16) + offset), v128.load32_splat(tap, 32));
}

/** Where `findNeighbours` put row t. @inline */
function tapOf(taps: usize, t: usize): usize {
  return taps + 48 * (t >> 2) + ((t & 3) << 2);
}

/** Two rows of six channels, which are three whole vectors. @inline */
function lerpSix(
  y: usize,
  a: usize,
  afterA: usize,
  b: usize,
  afterB: usize,
  first: v128,
  both: v128,
  second: v128,
): void {
  const before = v128.load64_lane(b, v128.load(a, 16), 1);
  const after = v128.load64_lane(afterB, v128.load(afterA, 16), 1);
  v128.store(y, lerp(v128.load(a), v128.load(afterA), first));
  v128.store(y, lerp(before, after, both), 16);
  v128.store(y, lerp(v128.load(b, 8), v128.load(afterB, 8), second), 32);
}

/** Whole groups of four rows, for the commonest width. */
function lerpSixes(y: usize, taps: usize, time: usize): void {
  for (const end = y + 24 * time; y < end; y += 96, taps += 48) {
    const s = v128.load(taps, 32);
    lerpSix(
      y,
      load<usize>(taps),
      load<usize>(taps, 16),
      load<usize>(taps, 4),
      load<usize>(taps, 20),
      v128.shuffle<f32>(s, s, 0, 0, 0, 0),
      v128.shuffle<f32>(s, s, 0, 0, 1, 1),
      v128.shuffle<f32>(s, s, 1, 1, 1, 1),
    );
    lerpSix(
      y + 48,
      load<usize>(taps, 8),
      load<usize>(taps, 24),
      load<usize>(taps, 12),
      load<usize>(taps, 28),
      v128.shuffle<f32>(s, s, 2, 2, 2, 2),
      v128.shuffle<f32>(s, s, 2, 2, 3, 3),
      v128.shuffle<f32>(s, s, 3, 3, 3, 3),
    );
  }
}

/** Rows from `first` on, of any width. */
function lerpRows(y: usize, taps: usize, first: usize, time: usize, channels: usize): void {
  const row = channels << 2;
  for (let column: usize = 0; column < channels; column += 8) {
    const left = vectorAt(column, channels);
    const right = vectorAt(column + 4, channels);
    for (let t = first, to = y + first * row; t < time; t++, to += row) {
      put(to + left, 0, channels, lerpAt(tapOf(taps, t), left));
      if (right != left) v128.store(to + right, lerpAt(tapOf(taps, t), right));
    }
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
    const done = channels == 6 ? time & ~3 : 0;
    lerpSixes(y, scratch, done);
    if (done < time) lerpRows(y, scratch, done, time, channels);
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
        const tap = tapOf(scratch, t);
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
  const back = f32x4.splat(spline ? 0 : 1);
  const latest = f32x4.splat(<f32>(<i32>rows - (spline ? 2 : 4)));
  for (let t: usize = 0; t < time; t++) {
    const position = v128.load32_splat(at(positions, t));
    const start = f32x4.pmin(
      f32x4.pmax(f32x4.splat(0), f32x4.sub(f32x4.floor(position), back)),
      latest,
    );
    const u = f32x4.sub(position, start);
    const product = f32x4.mul(f32x4.sub(u, first), f32x4.sub(u, second));
    store<i32>(at(starts, t), i32x4.extract_lane(toWhole(start), 0) << (<i32>spline));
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
      putPair(to, right, channels, a, b);
    }
  }
}
