// A matrix product of any size, with either operand transposed, cut into blocks that fit the cache.
import { MATMUL_BLOCK, MATMUL_DEPTH } from './blocks';
import { gemm, gemmTransposed, pack, packedSize, packTransposed } from './gemm';
import { at, divideUp, partStart } from './vector';

/**
 * Blocks `from` to `to` of C, `[matrices, parts, rows, columns]`, where each part sums over its share
 * of the depth. `aStep` and `bStep` are the floats from one matrix to the next, and may be 0.
 */
export function multiplyBlocks(
  from: usize,
  to: usize,
  scratch: usize,
  c: usize,
  a: usize,
  b: usize,
  rows: usize,
  depth: usize,
  columns: usize,
  transposeA: bool,
  transposeB: bool,
  aStep: usize,
  bStep: usize,
  parts: usize,
): void {
  const across = divideUp(columns, MATMUL_BLOCK);
  const down = divideUp(rows, MATMUL_BLOCK);
  const packedA = at(scratch, packedSize(MATMUL_DEPTH, MATMUL_BLOCK));
  for (let block = from; block < to; block++) {
    const j = (block % across) * MATMUL_BLOCK;
    const i = ((block / across) % down) * MATMUL_BLOCK;
    const slab = block / across / down;
    const height = min(MATMUL_BLOCK, rows - i);
    const width = min(MATMUL_BLOCK, columns - j);
    const left = at(a, (slab / parts) * aStep);
    const right = at(b, (slab / parts) * bStep);
    const target = at(c, (slab * rows + i) * columns + j);
    const start = partStart(depth, slab % parts, parts);
    const end = partStart(depth, (slab % parts) + 1, parts);
    for (let k = start; k < end; k += MATMUL_DEPTH) {
      const count = min(MATMUL_DEPTH, end - k);
      if (transposeB) packTransposed(scratch, at(right, j * depth + k), depth, count, width);
      else pack(scratch, at(right, k * columns + j), columns, count, width);
      if (transposeA) {
        pack(packedA, at(left, k * rows + i), rows, count, height);
        gemmTransposed(target, columns, packedA, scratch, count, height, count, width, k > start);
      } else {
        gemm(
          target,
          columns,
          at(left, i * depth + k),
          depth,
          scratch,
          height,
          count,
          width,
          k > start,
        );
      }
    }
  }
}

/** Panels `from` to `to` of the packed `[depth, columns]`, from B or from its transpose. */
export function packPanels(
  from: usize,
  to: usize,
  _scratch: usize,
  packed: usize,
  b: usize,
  depth: usize,
  columns: usize,
  transposed: bool,
): void {
  const first = from * 16;
  const width = min(to * 16, columns) - first;
  const target = at(packed, first * depth);
  if (transposed) packTransposed(target, at(b, first * depth), depth, depth, width);
  else pack(target, at(b, first), columns, depth, width);
}
