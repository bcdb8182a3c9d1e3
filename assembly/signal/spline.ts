// Cubic splines through rows, as a value and a slope at each.
import { addProduct } from '../nn/vector';
import { putPair, vectorAt } from './rows';

/** @inline */
function rightSide(middle: usize, row: usize, factors: usize): v128 {
  const before = f32x4.sub(v128.load(middle), v128.load(middle - row));
  const after = f32x4.sub(v128.load(middle + row), v128.load(middle));
  return addProduct(
    f32x4.mul(before, v128.load32_splat(factors)),
    after,
    v128.load32_splat(factors, 4),
  );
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
    // Two vectors at once, because each step waits for the one before.
    for (let column: usize = 0; column < channels; column += 8) {
      const left = vectorAt(column, channels);
      const gap = vectorAt(column + 4, channels) - left;
      let from = x + left;
      let to = y + left;
      let factors = system;
      let a = f32x4.splat(0);
      let b = a;
      for (let t: usize = 0; t < time; t++, from += row, to += 2 * row, factors += 16) {
        const middle = t == 0 ? from + row : t == time - 1 ? from - row : from;
        a = addProduct(rightSide(middle, row, factors), a, v128.load32_splat(factors, 8));
        b = addProduct(rightSide(middle + gap, row, factors), b, v128.load32_splat(factors, 8));
        putPair(to, gap, channels, v128.load(from), v128.load(from + gap));
        putPair(to + row, gap, channels, a, b);
      }
      for (let t: usize = 0; t < time; t++) {
        to -= 2 * row;
        factors -= 16;
        a = addProduct(v128.load(to + row), a, v128.load32_splat(factors, 12));
        b = addProduct(v128.load(to + row + gap), b, v128.load32_splat(factors, 12));
        putPair(to + row, gap, channels, a, b);
      }
    }
  }
}
