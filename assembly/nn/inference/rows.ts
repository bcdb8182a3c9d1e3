// Work on each value of `[rows, columns]` by itself.
import { tanh } from '../math';
import { addProduct, at, copyRow, get, put } from '../vector';

// As src/runtime/steps.ts numbers them; 0 is none.
const RELU = 1;
const LEAKY_RELU = 2;
const TANH = 3;

const LEAKY_SLOPE: f32 = 0.01;

/** @inline */
export function activate(x: v128, activation: i32): v128 {
  if (activation == RELU) return f32x4.pmax(x, f32x4.splat(0));
  if (activation == LEAKY_RELU) return f32x4.pmax(x, f32x4.mul(x, f32x4.splat(LEAKY_SLOPE)));
  return activation == TANH ? tanh(x) : x;
}

/** y = activation((x - mean) scale + shift). Subtracting first keeps precision under a large mean. */
export function normalize(
  y: usize,
  x: usize,
  mean: usize,
  scale: usize,
  shift: usize,
  rows: usize,
  columns: usize,
  activation: i32,
): void {
  for (let row: usize = 0; row < rows; row++, x = at(x, columns), y = at(y, columns)) {
    for (let j: usize = 0; j < columns; j += 4) {
      const centred = f32x4.sub(get(x, j), get(mean, j));
      put(y, j, columns, activate(addProduct(get(shift, j), centred, get(scale, j)), activation));
    }
  }
}

export function copyRows(
  y: usize,
  yStride: usize,
  x: usize,
  xStride: usize,
  rows: usize,
  columns: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    copyRow(at(y, row * yStride), at(x, row * xStride), columns);
  }
}
