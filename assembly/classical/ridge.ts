// Least squares by the normal equations: a Gram matrix, and its Cholesky factor. Only the upper
// triangle of a symmetric matrix is kept. Rows are `width` floats apart, a multiple of 16.
import { GRAM_BLOCK } from '../nn/blocks';
import { gemmTransposed } from '../nn/gemm';
import { addScaledRow, at, get, put } from '../nn/vector';

/** Block rows `from` to `to` of G += Aᵀ B, `[size, size]`. A and B are packed, `[depth, size]`. */
export function addProducts(
  from: usize,
  to: usize,
  _scratch: usize,
  gram: usize,
  width: usize,
  packedA: usize,
  packedB: usize,
  depth: usize,
  size: usize,
): void {
  for (let i = from * GRAM_BLOCK; i < min(to * GRAM_BLOCK, size); i += GRAM_BLOCK) {
    const a = at(packedA, i * depth);
    const b = at(packedB, i * depth);
    const rows = min(GRAM_BLOCK, size - i);
    gemmTransposed(at(gram, i * width + i), width, a, b, depth, rows, depth, size - i, true);
  }
}

/** y = factor x. */
export function scaleRow(y: usize, x: usize, factor: f32, count: usize): void {
  for (let i: usize = 0; i < count; i += 4)
    put(y, i, count, f32x4.mul(get(x, i), f32x4.splat(factor)));
}

/** Turns the first `rows` rows of a matrix with `columns` columns into those of its Cholesky factor. */
export function factorRows(matrix: usize, width: usize, rows: usize, columns: usize): void {
  for (let i: usize = 0; i < rows; i++) {
    const row = at(matrix, i * width + i);
    for (let k: usize = 0; k < i; k++) {
      const done = at(matrix, k * width + i);
      addScaledRow(row, done, -load<f32>(done), columns - i);
    }
    scaleRow(row, row, 1 / sqrt(load<f32>(row)), columns - i);
  }
}

/** Solves U W = B in place. U is the factor, `[size, size]`, and B the `targets` columns beside it. */
export function substituteBack(matrix: usize, width: usize, size: usize, targets: usize): void {
  for (let i = size; i-- > 0;) {
    const row = at(matrix, i * width);
    for (let j: usize = 0; j < targets; j += 4) {
      let sum = get(row, size + j);
      for (let k = i + 1; k < size; k++) {
        const known = get(matrix, k * width + size + j);
        sum = f32x4.sub(sum, f32x4.mul(v128.load32_splat(at(row, k)), known));
      }
      put(at(row, size), j, targets, f32x4.div(sum, v128.load32_splat(at(row, i))));
    }
  }
}
