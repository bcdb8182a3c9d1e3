// Convolutions and dense layers, on weights packed as gemm.ts packs them.
import { gemm, PANEL, PANEL_BYTES } from '../gemm';
import { addProduct, at, get, put } from '../vector';
import { activate } from './rows';

/**
 * y = x W for one row, where gemm's tile of two rows would be half idle. It adds in gemm's order, so
 * a row has the same bits whichever of them computes it.
 */
export function multiplyRow(y: usize, x: usize, packed: usize, depth: usize, columns: usize): void {
  const end = at(x, depth);
  for (let j: usize = 0; j < columns; j += PANEL) {
    let s0 = f32x4.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let next = x;
    do {
      const value = v128.load32_splat(next);
      s0 = addProduct(s0, value, v128.load(packed));
      s1 = addProduct(s1, value, v128.load(packed, 16));
      s2 = addProduct(s2, value, v128.load(packed, 32));
      s3 = addProduct(s3, value, v128.load(packed, 48));
      packed += PANEL_BYTES;
      next += 4;
    } while (next != end);
    put(y, j, columns, s0);
    put(y, j + 4, columns, s1);
    put(y, j + 8, columns, s2);
    put(y, j + 12, columns, s3);
  }
}

/** y `[rows, columns]` = activation(x W + bias). Rows of x start `xStride` apart and may overlap. */
export function project(
  y: usize,
  x: usize,
  xStride: usize,
  packed: usize,
  bias: usize,
  rows: usize,
  depth: usize,
  columns: usize,
  activation: i32,
): void {
  const paired = rows & ~1;
  if (paired > 0) gemm(y, columns, x, xStride, packed, paired, depth, columns, false);
  if (paired < rows) {
    multiplyRow(at(y, paired * columns), at(x, paired * xStride), packed, depth, columns);
  }
  for (let row: usize = 0; row < rows; row++, y = at(y, columns)) {
    for (let j: usize = 0; j < columns; j += 4) {
      put(y, j, columns, activate(f32x4.add(get(y, j), get(bias, j)), activation));
    }
  }
}
