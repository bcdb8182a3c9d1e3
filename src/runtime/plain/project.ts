/** Convolutions and dense layers. A packed matrix is panels of four columns, each row by row. */
import type { PlainKernels } from './kernels.js';
import { ACTIVATE } from './rows.js';

const PANEL = 4;

/** y = x W for one row. The three are indices into `floats`. */
export function multiplyRow(
  floats: Float32Array,
  y: number,
  x: number,
  packed: number,
  depth: number,
  columns: number,
): void {
  const end = x + depth;
  for (let j = 0; j < columns; j += PANEL) {
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (let k = x; k < end; k++, packed += PANEL) {
      const value = floats[k];
      // About half of what follows a ReLU is 0, and an interpreter gains by skipping it.
      if (value === 0) continue;
      s0 += value * floats[packed];
      s1 += value * floats[packed + 1];
      s2 += value * floats[packed + 2];
      s3 += value * floats[packed + 3];
    }
    floats[y + j] = s0;
    if (j + 1 < columns) floats[y + j + 1] = s1;
    if (j + 2 < columns) floats[y + j + 2] = s2;
    if (j + 3 < columns) floats[y + j + 3] = s3;
  }
}

export const projectKernels: PlainKernels<'packedSize' | 'pack' | 'project'> = (memory) => ({
  packedSize: (depth, columns) => depth * Math.ceil(columns / PANEL) * PANEL,
  pack(packed, matrix, stride, depth, columns) {
    const { floats } = memory;
    for (let j = 0; j < columns; j++) {
      const first = (packed >> 2) + (j - (j % PANEL)) * depth + (j % PANEL);
      for (let k = 0; k < depth; k++)
        floats[first + k * PANEL] = floats[(matrix >> 2) + k * stride + j];
    }
  },
  project(y, x, xStride, packed, bias, rows, depth, columns, activation) {
    const { floats } = memory;
    const activate = ACTIVATE[activation];
    for (let row = 0; row < rows; row++) {
      const out = (y >> 2) + row * columns;
      multiplyRow(floats, out, (x >> 2) + row * xStride, packed >> 2, depth, columns);
      for (let j = 0; j < columns; j++)
        floats[out + j] = activate(floats[out + j] + floats[(bias >> 2) + j]);
    }
  },
});
