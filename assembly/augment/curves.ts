// A smooth curve for each channel, multiplied in or added.
import { addProduct, at, put } from '../nn/vector';
import { twelveAt, vectorAt } from '../signal/rows';
import {
  cubeTerm,
  firstDifference,
  knotsPerRow,
  pieceEnd,
  secondDifference,
  squareTerm,
  thirdDifference,
  valueAt,
  walkEnd,
} from './cubic';

/** @inline */
function combine(x: v128, curve: v128, additive: bool): v128 {
  return additive ? f32x4.add(x, curve) : f32x4.mul(x, curve);
}

/** Floats in the start of a walk: the value and its three differences. */
const WALK: usize = 16;

/** Writes the start of a walk along a piece, given its values and slopes. @inline */
function startWalk(
  walk: usize,
  value: v128,
  slope: v128,
  next: v128,
  nextSlope: v128,
  u: v128,
  h: v128,
): void {
  const rise = f32x4.sub(next, value);
  const cube = cubeTerm(rise, slope, nextSlope);
  const square = squareTerm(rise, slope, cube);
  v128.store(walk, valueAt(value, slope, square, cube, u));
  v128.store(walk, firstDifference(slope, square, cube, u, h), 16);
  v128.store(walk, secondDifference(square, cube, u, h), 32);
  v128.store(walk, thirdDifference(cube, h), 48);
}

/** `rows` rows of one vector, and if `paired` of a second that lies `gap` bytes on. @inline */
function walkRows(
  y: usize,
  x: usize,
  walks: usize,
  gap: usize,
  rows: usize,
  channels: usize,
  additive: bool,
  paired: bool,
): void {
  const row = channels << 2;
  let a0 = v128.load(walks);
  let a1 = v128.load(walks, 16);
  let a2 = v128.load(walks, 32);
  const a3 = v128.load(walks, 48);
  let b0 = v128.load(walks, 64);
  let b1 = v128.load(walks, 80);
  let b2 = v128.load(walks, 96);
  const b3 = v128.load(walks, 112);
  const end = x + rows * row;
  do {
    if (paired) {
      v128.store(y, combine(v128.load(x), a0, additive));
      v128.store(y + gap, combine(v128.load(x + gap), b0, additive));
      b0 = f32x4.add(b0, b1);
      b1 = f32x4.add(b1, b2);
      b2 = f32x4.add(b2, b3);
    } else {
      put(y, 0, channels, combine(v128.load(x), a0, additive));
    }
    a0 = f32x4.add(a0, a1);
    a1 = f32x4.add(a1, a2);
    a2 = f32x4.add(a2, a3);
    x += row;
    y += row;
  } while (x != end);
}

/** `size` values in rows whose width divides 12, twelve at a step, which wastes no lane. @inline */
function walkTwelves(y: usize, x: usize, walks: usize, size: usize, additive: bool): void {
  let a0 = v128.load(walks);
  let a1 = v128.load(walks, 16);
  let a2 = v128.load(walks, 32);
  let b0 = v128.load(walks, 64);
  let b1 = v128.load(walks, 80);
  let b2 = v128.load(walks, 96);
  let c0 = v128.load(walks, 128);
  let c1 = v128.load(walks, 144);
  let c2 = v128.load(walks, 160);
  const a3 = v128.load(walks, 48);
  const b3 = v128.load(walks, 112);
  const c3 = v128.load(walks, 176);
  const end = at(x, size);
  for (const last = end - 48; x <= last; x += 48, y += 48) {
    v128.store(y, combine(v128.load(x), a0, additive));
    v128.store(y, combine(v128.load(x, 16), b0, additive), 16);
    v128.store(y, combine(v128.load(x, 32), c0, additive), 32);
    a0 = f32x4.add(a0, a1);
    a1 = f32x4.add(a1, a2);
    a2 = f32x4.add(a2, a3);
    b0 = f32x4.add(b0, b1);
    b1 = f32x4.add(b1, b2);
    b2 = f32x4.add(b2, b3);
    c0 = f32x4.add(c0, c1);
    c1 = f32x4.add(c1, c2);
    c2 = f32x4.add(c2, c3);
  }
  const rest = (end - x) >> 2;
  if (rest > 0) put(y, 0, rest, combine(v128.load(x), a0, additive));
  if (rest > 4) put(y, 4, rest, combine(v128.load(x, 16), b0, additive));
  if (rest > 8) put(y, 8, rest, combine(v128.load(x, 32), c0, additive));
}

/** Starts vector `first` / 4 of three for each of `count` windows, whose splines lie `stride` bytes apart. @inline */
function startTwelves(
  walks: usize,
  piece: usize,
  stride: usize,
  count: usize,
  first: usize,
  channels: usize,
  u: v128,
  h: v128,
): void {
  const row = channels << 2;
  const values = f32x4.add(f32x4(0.5, 1.5, 2.5, 3.5), f32x4.splat(<f32>(<i32>first)));
  const rowsOn = f32x4.floor(f32x4.div(values, f32x4.splat(<f32>(<i32>channels))));
  const own = addProduct(u, rowsOn, h);
  const step = f32x4.mul(h, f32x4.splat(12 / <f32>(<i32>channels)));
  for (
    let walk = at(walks, 4 * first);
    count > 0;
    count--, piece += stride, walk = at(walk, 3 * WALK)
  ) {
    startWalk(
      walk,
      twelveAt(piece, first, channels),
      twelveAt(piece + row, first, channels),
      twelveAt(piece + 2 * row, first, channels),
      twelveAt(piece + 3 * row, first, channels),
      own,
      step,
    );
  }
}

/** @inline */
function startRow(walk: usize, piece: usize, row: usize, u: v128, h: v128): void {
  const next = piece + 2 * row;
  startWalk(
    walk,
    v128.load(piece),
    v128.load(piece + row),
    v128.load(next),
    v128.load(next + row),
    u,
    h,
  );
}

function walkAllTwelves(
  y: usize,
  x: usize,
  walks: usize,
  size: usize,
  count: usize,
  stride: usize,
  additive: bool,
): void {
  for (; count > 0; count--, x += stride, y += stride, walks = at(walks, 3 * WALK)) {
    if (additive) walkTwelves(y, x, walks, size, true);
    else walkTwelves(y, x, walks, size, false);
  }
}

/**
 * `splines` is `[count, knots, 2, channels]` from `splineSlopes`, with knots evenly spread. `scratch`
 * holds 48 floats a window.
 */
export function applyCurves(
  y: usize,
  x: usize,
  splines: usize,
  scratch: usize,
  knots: usize,
  additive: bool,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  const pace = knotsPerRow(knots, time);
  const h = f32x4.splat(<f32>pace);
  const stride = 2 * knots * row;
  for (let piece: usize = 0, t: usize = 0; piece + 1 < knots; piece++) {
    for (const end = pieceEnd(piece, knots, time); t < end; t = walkEnd(t, end)) {
      const rows = walkEnd(t, end) - t;
      const u = f32x4.splat(<f32>(<f64>(<i32>t) * pace - <f64>(<i32>piece)));
      const spline = splines + 2 * piece * row;
      // With few rows to a piece, lanes would start far outside it and lose precision.
      if (12 % channels == 0 && rows * channels >= 24) {
        for (let first: usize = 0; first < 12; first += 4) {
          if (channels == 6) startTwelves(scratch, spline, stride, count, first, 6, u, h);
          else startTwelves(scratch, spline, stride, count, first, channels, u, h);
        }
        walkAllTwelves(
          y + t * row,
          x + t * row,
          scratch,
          rows * channels,
          count,
          time * row,
          additive,
        );
        continue;
      }
      for (let column: usize = 0; column < channels; column += 8) {
        const left = vectorAt(column, channels);
        const gap = vectorAt(column + 4, channels) - left;
        for (let window: usize = 0; window < count; window++) {
          const offset = (window * time + t) * row + left;
          const to = y + offset;
          const from = x + offset;
          startRow(scratch, spline + window * stride + left, row, u, h);
          startRow(at(scratch, WALK), spline + window * stride + left + gap, row, u, h);
          if (gap == 0) walkRows(to, from, scratch, 0, rows, channels, additive, false);
          else if (additive) walkRows(to, from, scratch, gap, rows, channels, true, true);
          else walkRows(to, from, scratch, gap, rows, channels, false, true);
        }
      }
    }
  }
}
