// Cubic splines through rows, as a value and a slope at each.
import { addProduct, put } from '../nn/vector';
import { vectorAt } from './rows';

/** The next slope on the way down, from two neighbouring differences and the slope before. @inline */
function eliminate(before: v128, after: v128, slope: v128, factors: usize): v128 {
  const side = f32x4.mul(before, v128.load32_splat(factors));
  const both = addProduct(side, after, v128.load32_splat(factors, 4));
  return addProduct(both, slope, v128.load32_splat(factors, 8));
}

/** Two vectors `gap` bytes apart, which may be 0, or the `lanes` of one. @inline */
function putBoth(y: usize, gap: usize, lanes: usize, a: v128, b: v128): void {
  put(y, 0, lanes, a);
  if (lanes == 4) v128.store(y + gap, b);
}

/** Two vectors at once, because each step waits for the one before. @inline */
function solve(
  y: usize,
  x: usize,
  gap: usize,
  system: usize,
  time: usize,
  row: usize,
  lanes: usize,
): void {
  let valueA = v128.load(x + row);
  let valueB = v128.load(x + row + gap);
  let riseA = f32x4.sub(valueA, v128.load(x));
  let riseB = f32x4.sub(valueB, v128.load(x + gap));
  const zero = f32x4.splat(0);
  // The first and the last row use the same differences as their neighbours.
  let a = eliminate(riseA, f32x4.sub(v128.load(x + 2 * row), valueA), zero, system);
  let b = eliminate(riseB, f32x4.sub(v128.load(x + 2 * row + gap), valueB), zero, system);
  putBoth(y, gap, lanes, v128.load(x), v128.load(x + gap));
  putBoth(y + row, gap, lanes, a, b);
  let factors = system + 16;
  let to = y + 2 * row;
  const last = x + (time - 1) * row;
  for (let from = x + 2 * row; from <= last; from += row, to += 2 * row, factors += 16) {
    putBoth(to, gap, lanes, valueA, valueB);
    const nextA = f32x4.sub(v128.load(from), valueA);
    const nextB = f32x4.sub(v128.load(from + gap), valueB);
    a = eliminate(riseA, nextA, a, factors);
    b = eliminate(riseB, nextB, b, factors);
    putBoth(to + row, gap, lanes, a, b);
    valueA = v128.load(from);
    valueB = v128.load(from + gap);
    riseA = nextA;
    riseB = nextB;
  }
  a = eliminate(f32x4.sub(v128.load(last - row), v128.load(last - 2 * row)), riseA, a, factors);
  b = eliminate(
    f32x4.sub(v128.load(last - row + gap), v128.load(last - 2 * row + gap)),
    riseB,
    b,
    factors,
  );
  putBoth(to, gap, lanes, valueA, valueB);
  putBoth(to + row, gap, lanes, a, b);
  do {
    to -= 2 * row;
    factors -= 16;
    a = addProduct(v128.load(to + row), a, v128.load32_splat(factors, 12));
    b = addProduct(v128.load(to + row + gap), b, v128.load32_splat(factors, 12));
    putBoth(to + row, gap, lanes, a, b);
  } while (to != y);
}

/**
 * y `[count, time, 2, channels]`: each row of x followed by its slope, for 3 rows or more. `system`
 * is the factored tridiagonal system of src/signal/spline.ts, four floats a row.
 */
export function splineSlopes(
  y: usize,
  x: usize,
  system: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  for (; count > 0; count--, x += time * row, y += 2 * time * row) {
    for (let column: usize = 0; column < channels; column += 8) {
      const left = vectorAt(column, channels);
      const gap = vectorAt(column + 4, channels) - left;
      if (channels < 4) solve(y, x, 0, system, time, row, channels);
      else solve(y + left, x + left, gap, system, time, row, 4);
    }
  }
}
