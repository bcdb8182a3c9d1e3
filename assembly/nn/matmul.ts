// A matrix product of any size, with either operand transposed, cut into blocks that fit the cache.
import { gemm, gemmTransposed, pack, packedSize, packTransposed } from './gemm';
import { at, divideUp, partStart } from './vector';

// src/backend/wasm/matmul.ts counts blocks and sizes the scratch memory by these.
const BLOCK: usize = 128;
const DEPTH_BLOCK: usize = 256;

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
  const across = divideUp(columns, BLOCK);
  const down = divideUp(rows, BLOCK);
  const packedA = at(scratch, packedSize(DEPTH_BLOCK, BLOCK));
  for (let block = from; block < to; block++) {
    const j = (block % across) * BLOCK;
    const i = ((block / across) % down) * BLOCK;
    const slab = block / across / down;
    const height = min(BLOCK, rows - i);
    const width = min(BLOCK, columns - j);
    const left = at(a, (slab / parts) * aStep);
    const right = at(b, (slab / parts) * bStep);
    const target = at(c, (slab * rows + i) * columns + j);
    const start = partStart(depth, slab % parts, parts);
    const end = partStart(depth, (slab % parts) + 1, parts);
    for (let k = start; k < end; k += DEPTH_BLOCK) {
      const count = min(DEPTH_BLOCK, end - k);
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
