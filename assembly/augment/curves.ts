// A smooth curve for each channel, multiplied in or added.
import { put } from '../nn/vector';
import { vectorAt } from '../signal/rows';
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

/** `rows` rows of one vector, and if `paired` of a second that lies `gap` bytes on. @inline */
function walk(
  y: usize,
  x: usize,
  piece: usize,
  gap: usize,
  rows: usize,
  channels: usize,
  u: f32,
  h: f32,
  additive: bool,
  paired: bool,
): void {
  const row = channels << 2;
  let cube = cubeTerm(piece, row);
  let square = squareTerm(piece, row, cube);
  let a0 = valueAt(piece, row, square, cube, u);
  let a1 = firstDifference(piece, row, square, cube, u, h);
  let a2 = secondDifference(square, cube, u, h);
  const a3 = thirdDifference(cube, h);
  cube = cubeTerm(piece + gap, row);
  square = squareTerm(piece + gap, row, cube);
  let b0 = valueAt(piece + gap, row, square, cube, u);
  let b1 = firstDifference(piece + gap, row, square, cube, u, h);
  let b2 = secondDifference(square, cube, u, h);
  const b3 = thirdDifference(cube, h);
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

/** `splines` is `[count, knots, 2, channels]` from `splineSlopes`, with knots evenly spread. */
export function applyCurves(
  y: usize,
  x: usize,
  splines: usize,
  knots: usize,
  additive: bool,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  const pace = knotsPerRow(knots, time);
  const h = <f32>pace;
  for (let piece: usize = 0, t: usize = 0; piece + 1 < knots; piece++) {
    for (const end = pieceEnd(piece, knots, time); t < end; t = walkEnd(t, end)) {
      const rows = walkEnd(t, end) - t;
      const u = <f32>(<f64>(<i32>t) * pace - <f64>(<i32>piece));
      for (let column: usize = 0; column < channels; column += 8) {
        const left = vectorAt(column, channels);
        const gap = vectorAt(column + 4, channels) - left;
        for (let window: usize = 0; window < count; window++) {
          const offset = (window * time + t) * row + left;
          const spline = splines + 2 * (window * knots + piece) * row + left;
          const to = y + offset;
          const from = x + offset;
          if (gap == 0) walk(to, from, spline, 0, rows, channels, u, h, additive, false);
          else if (additive) walk(to, from, spline, gap, rows, channels, u, h, true, true);
          else walk(to, from, spline, gap, rows, channels, u, h, false, true);
        }
      }
    }
  }
}
