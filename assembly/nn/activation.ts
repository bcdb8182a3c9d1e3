// Bias and rectifier. `slope` is the gain below zero: 0 is ReLU and 1 is no activation at all.
import { at, clearRow, get, lanesBefore, partStart, put, sumOfLanes } from './vector';

/** @inline */
export function rectify(x: v128, slope: v128): v128 {
  return f32x4.pmax(x, f32x4.mul(x, slope));
}

/** @inline */
export function rectifierGradient(dy: v128, y: v128, slope: v128): v128 {
  return v128.bitselect(dy, f32x4.mul(dy, slope), f32x4.gt(y, f32x4.splat(0)));
}

/** y = rectify(y + bias) on rows `from` to `to`. */
export function addBias(
  from: usize,
  to: usize,
  _scratch: usize,
  y: usize,
  bias: usize,
  columns: usize,
  slope: f32,
): void {
  const gain = f32x4.splat(slope);
  for (let i = from; i < to; i++) {
    const row = at(y, i * columns);
    for (let j: usize = 0; j < columns; j += 4) {
      put(row, j, columns, rectify(f32x4.add(get(row, j), get(bias, j)), gain));
    }
  }
}

/**
 * dz, the gradient before the rectifier. Each part of the rows also writes `columns + 1` floats to
 * `sums`: its share of the bias gradient, then how many of its dz are not zero.
 */
export function biasGradient(
  from: usize,
  to: usize,
  _scratch: usize,
  dz: usize,
  sums: usize,
  dy: usize,
  y: usize,
  rows: usize,
  columns: usize,
  parts: usize,
  slope: f32,
): void {
  const gain = f32x4.splat(slope);
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  for (let part = from; part < to; part++) {
    const sum = at(sums, part * (columns + 1));
    const end = partStart(rows, part + 1, parts) * columns;
    let nonZero = zero;
    clearRow(sum, columns);
    for (let row = partStart(rows, part, parts) * columns; row < end; row += columns) {
      for (let j: usize = 0; j < columns; j += 4) {
        const gradient = rectifierGradient(get(dy, row + j), get(y, row + j), gain);
        put(at(dz, row), j, columns, gradient);
        put(sum, j, columns, f32x4.add(get(sum, j), gradient));
        let counted = f32x4.ne(gradient, zero);
        if (j + 4 > columns) counted = v128.and(counted, lanesBefore(j, columns));
        nonZero = f32x4.add(nonZero, v128.and(counted, one));
      }
    }
    store<f32>(at(sum, columns), sumOfLanes(nonZero));
  }
}
