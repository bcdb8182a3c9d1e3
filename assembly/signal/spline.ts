// Cubic splines through rows, as a value and a slope at each.
import { addProduct, put } from '../nn/vector';
import { vectorAt } from './rows';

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
    for (let column: usize = 0; column < channels; column += 4) {
      const offset = vectorAt(column, channels);
      let from = x + offset;
      let to = y + offset;
      let factors = system;
      let slope = f32x4.splat(0);
      for (let t: usize = 0; t < time; t++, from += row, to += 2 * row, factors += 16) {
        const middle = t == 0 ? from + row : t == time - 1 ? from - row : from;
        const before = f32x4.sub(v128.load(middle), v128.load(middle - row));
        const after = f32x4.sub(v128.load(middle + row), v128.load(middle));
        const known = f32x4.mul(before, v128.load32_splat(factors));
        const side = addProduct(known, after, v128.load32_splat(factors, 4));
        slope = addProduct(side, slope, v128.load32_splat(factors, 8));
        put(to, 0, channels, v128.load(from));
        put(to + row, 0, channels, slope);
      }
      for (let t: usize = 0; t < time; t++) {
        to -= 2 * row;
        factors -= 16;
        slope = addProduct(v128.load(to + row), slope, v128.load32_splat(factors, 12));
        put(to + row, 0, channels, slope);
      }
    }
  }
}
