/** Matrix products, and packing a matrix for the kernels that take it packed. */
import type { Tensor } from '@tensorflow/tfjs-core';
import { MATMUL_BLOCK, MATMUL_DEPTH } from '../../wasm/generated/blocks.js';
import { sumMiddle } from './axes.js';
import { allocate, launch, packedSize, partsOf, type Stored } from './heap.js';

export interface Product {
  rows: number;
  depth: number;
  columns: number;
  transposeA?: boolean;
  transposeB?: boolean;
  /** How many matrices each side has. A side with one serves all of the other's. */
  counts?: readonly [a: number, b: number];
}

/** Every size is at least 1. */
export function multiply(a: Stored, b: Stored, product: Product, shape: readonly number[]): Tensor {
  const { rows, depth, columns, transposeA = false, transposeB = false, counts = [1, 1] } = product;
  const matrices = Math.max(...counts);
  const blocks = matrices * Math.ceil(rows / MATMUL_BLOCK) * Math.ceil(columns / MATMUL_BLOCK);
  // A weight gradient is small and deep: too few blocks for the threads, unless the depth is cut too.
  const parts = Math.min(partsOf(depth, MATMUL_DEPTH), partsOf(16, blocks));
  const c = allocate(parts > 1 ? [matrices, parts, rows, columns] : shape);
  launch(
    'multiplyBlocks',
    {
      items: blocks * parts,
      work: (matrices * rows * depth * columns) / 8,
      scratch: 2 * packedSize(MATMUL_DEPTH, MATMUL_BLOCK),
    },
    c,
    a,
    b,
    rows,
    depth,
    columns,
    transposeA,
    transposeB,
    counts[0] > 1 ? rows * depth : 0,
    counts[1] > 1 ? depth * columns : 0,
    parts,
  );
  return parts > 1 ? sumMiddle(c, [matrices, parts, rows * columns], shape) : c;
}

/** The gradients of y = x kernel, where x is `rows` rows. */
export function productGradients(
  x: Tensor,
  kernel: Tensor,
  dy: Stored,
): [dx: () => Tensor, dKernel: () => Tensor] {
  const [features, units] = kernel.shape;
  const rows = x.size / features;
  return [
    () =>
      multiply(dy, kernel, { rows, depth: units, columns: features, transposeB: true }, x.shape),
    () =>
      multiply(
        x,
        dy,
        { rows: features, depth: rows, columns: units, transposeA: true },
        kernel.shape,
      ),
  ];
}

/** `[depth, columns]`, from that matrix or from its transpose. */
export function pack(b: Stored, depth: number, columns: number, transposed = false): Tensor {
  const packed = allocate([packedSize(depth, columns)]);
  launch(
    'packPanels',
    { items: Math.ceil(columns / 16), work: packed.size },
    packed,
    b,
    depth,
    columns,
    transposed,
  );
  return packed;
}
