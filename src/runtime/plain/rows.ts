/** Work on each value by itself, and pooling. */
import type { PlainKernels } from './kernels.js';

/** By the numbers of `ACTIVATIONS` in ../steps.ts. */
export const ACTIVATE: readonly ((x: number) => number)[] = [
  (x) => x,
  (x) => Math.max(x, 0),
  (x) => Math.max(x, 0.01 * x),
  Math.tanh,
];

export const rowKernels: PlainKernels<'normalize' | 'copyRows' | 'maxPool' | 'meanPool'> = (
  memory,
) => ({
  normalize(y, x, mean, scale, shift, rows, columns, activation) {
    const { floats } = memory;
    const activate = ACTIVATE[activation];
    for (let j = 0; j < columns; j++) {
      const centre = floats[(mean >> 2) + j];
      const factor = floats[(scale >> 2) + j];
      const offset = floats[(shift >> 2) + j];
      for (let i = j; i < rows * columns; i += columns) {
        floats[(y >> 2) + i] = activate((floats[(x >> 2) + i] - centre) * factor + offset);
      }
    }
  },
  copyRows(y, yStride, x, xStride, rows, columns) {
    for (let row = 0; row < rows; row++) {
      const from = (x >> 2) + row * xStride;
      memory.floats.copyWithin((y >> 2) + row * yStride, from, from + columns);
    }
  },
  maxPool(y, x, rows, size, columns) {
    const { floats } = memory;
    for (let row = 0; row < rows; row++) {
      for (let j = 0; j < columns; j++) {
        const first = (x >> 2) + row * size * columns + j;
        let most = floats[first];
        for (let k = 1; k < size; k++) most = Math.max(most, floats[first + k * columns]);
        floats[(y >> 2) + row * columns + j] = most;
      }
    }
  },
  meanPool(y, x, rows, size, columns) {
    const { floats } = memory;
    for (let row = 0; row < rows; row++) {
      for (let j = 0; j < columns; j++) {
        const first = (x >> 2) + row * size * columns + j;
        let sum = 0;
        for (let k = 0; k < size; k++) sum += floats[first + k * columns];
        floats[(y >> 2) + row * columns + j] = sum / size;
      }
    }
  },
});
