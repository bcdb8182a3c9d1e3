// The matrix product that convolutions, dense and recurrent layers all come down to.
//
// The right operand is packed in panels of 16 columns, `[panel][depth][16]`, padded with zeros, so
// the inner loop reads it in order. The left one is read where it lies.
import { addProduct, at, get, lanesBefore, put } from './vector';

export const PANEL: usize = 16;
export const PANEL_BYTES: usize = 64;

/** Floats that a packed `[depth, columns]` matrix takes. @inline */
export function packedSize(depth: usize, columns: usize): usize {
  return depth * ((columns + PANEL - 1) & ~(PANEL - 1));
}

/** Packs `[depth, columns]`, whose rows start `stride` floats apart. */
export function pack(packed: usize, b: usize, stride: usize, depth: usize, columns: usize): void {
  for (let k: usize = 0; k < depth; k++) {
    const row = at(b, k * stride);
    let target = packed + k * PANEL_BYTES;
    let j: usize = 0;
    for (; j + PANEL <= columns; j += PANEL, target += depth * PANEL_BYTES) {
      const source = at(row, j);
      v128.store(target, v128.load(source));
      v128.store(target, v128.load(source, 16), 16);
      v128.store(target, v128.load(source, 32), 32);
      v128.store(target, v128.load(source, 48), 48);
    }
    if (j == columns) continue;
    for (let i: usize = 0; i < PANEL; i += 4) {
      let value = f32x4.splat(0);
      if (j + i < columns) value = v128.and(get(row, j + i), lanesBefore(j + i, columns));
      v128.store(at(target, i), value);
    }
  }
}

/** Packs the transpose of `[columns, depth]`, whose rows start `stride` floats apart. */
export function packTransposed(
  packed: usize,
  b: usize,
  stride: usize,
  depth: usize,
  columns: usize,
): void {
  const zero = f32x4.splat(0);
  for (let j: usize = 0; j < packedSize(1, columns); j += 4) {
    const row = at(b, j * stride);
    let target = at(packed, (j & ~(PANEL - 1)) * depth + (j & (PANEL - 1)));
    for (let k: usize = 0; k < depth; k += 4, target += 4 * PANEL_BYTES) {
      const r0 = j < columns ? get(row, k) : zero;
      const r1 = j + 1 < columns ? get(row, stride + k) : zero;
      const r2 = j + 2 < columns ? get(row, 2 * stride + k) : zero;
      const r3 = j + 3 < columns ? get(row, 3 * stride + k) : zero;
      const low01 = v128.shuffle<f32>(r0, r1, 0, 4, 1, 5);
      const low23 = v128.shuffle<f32>(r2, r3, 0, 4, 1, 5);
      const high01 = v128.shuffle<f32>(r0, r1, 2, 6, 3, 7);
      const high23 = v128.shuffle<f32>(r2, r3, 2, 6, 3, 7);
      v128.store(target, v128.shuffle<f64>(low01, low23, 0, 2));
      if (k + 1 < depth) v128.store(target, v128.shuffle<f64>(low01, low23, 1, 3), 64);
      if (k + 2 < depth) v128.store(target, v128.shuffle<f64>(high01, high23, 0, 2), 128);
      if (k + 3 < depth) v128.store(target, v128.shuffle<f64>(high01, high23, 1, 3), 192);
    }
  }
}

// How a tile is written.
const OVERWRITE = 0;
const ACCUMULATE = 1;
const NARROW = 2;

/** Writes one row of a tile, of which only `columns` exist. @inline */
function storeNarrow(
  c: usize,
  columns: usize,
  accumulate: bool,
  s0: v128,
  s1: v128,
  s2: v128,
  s3: v128,
): void {
  put(c, 0, columns, accumulate ? f32x4.add(s0, get(c, 0)) : s0);
  if (columns > 4) put(c, 4, columns, accumulate ? f32x4.add(s1, get(c, 4)) : s1);
  if (columns > 8) put(c, 8, columns, accumulate ? f32x4.add(s2, get(c, 8)) : s2);
  if (columns > 12) put(c, 12, columns, accumulate ? f32x4.add(s3, get(c, 12)) : s3);
}

/** @inline */
function storeWide(c: usize, s0: v128, s1: v128, s2: v128, s3: v128): void {
  v128.store(c, s0);
  v128.store(c, s1, 16);
  v128.store(c, s2, 32);
  v128.store(c, s3, 48);
}

/**
 * `rows` rows of C against one panel, two at a time: eight sums, which with their operands fill the
 * sixteen vector registers of x86. Element (i, k) of A is `i aRow + k aStep` bytes from `a`.
 * `writing` is a constant wherever this is inlined: V8 widens the loop to 256 bits only where the sums
 * end in plain neighbouring stores. @inline
 */
function multiplyRows(
  writing: i32,
  c: usize,
  cRow: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  panel: usize,
  rows: usize,
  depth: usize,
  columns: usize,
  accumulate: bool,
): void {
  const end = panel + depth * PANEL_BYTES;
  for (let i: usize = 0; i < rows; i += 2, a += 2 * aRow, c += 2 * cRow) {
    // A last odd row is computed twice, into the same place.
    const paired = i + 1 < rows;
    const next = paired ? c + cRow : c;
    let upper = a;
    let lower = paired ? a + aRow : a;
    let u0 = f32x4.splat(0);
    let u1 = u0;
    let u2 = u0;
    let u3 = u0;
    let l0 = u0;
    let l1 = u0;
    let l2 = u0;
    let l3 = u0;
    let b = panel;
    do {
      const x = v128.load32_splat(upper);
      const y = v128.load32_splat(lower);
      const b0 = v128.load(b);
      const b1 = v128.load(b, 16);
      const b2 = v128.load(b, 32);
      const b3 = v128.load(b, 48);
      u0 = addProduct(u0, x, b0);
      l0 = addProduct(l0, y, b0);
      u1 = addProduct(u1, x, b1);
      l1 = addProduct(l1, y, b1);
      u2 = addProduct(u2, x, b2);
      l2 = addProduct(l2, y, b2);
      u3 = addProduct(u3, x, b3);
      l3 = addProduct(l3, y, b3);
      upper += aStep;
      lower += aStep;
      b += PANEL_BYTES;
    } while (b != end);
    if (writing == NARROW) {
      storeNarrow(c, columns, accumulate, u0, u1, u2, u3);
      if (paired) storeNarrow(next, columns, accumulate, l0, l1, l2, l3);
      continue;
    }
    if (writing == ACCUMULATE) {
      u0 = f32x4.add(u0, v128.load(c));
      u1 = f32x4.add(u1, v128.load(c, 16));
      u2 = f32x4.add(u2, v128.load(c, 32));
      u3 = f32x4.add(u3, v128.load(c, 48));
      l0 = f32x4.add(l0, v128.load(next));
      l1 = f32x4.add(l1, v128.load(next, 16));
      l2 = f32x4.add(l2, v128.load(next, 32));
      l3 = f32x4.add(l3, v128.load(next, 48));
    }
    storeWide(c, u0, u1, u2, u3);
    storeWide(next, l0, l1, l2, l3);
  }
}

function multiplyPanel(
  c: usize,
  cRow: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  panel: usize,
  rows: usize,
  depth: usize,
  columns: usize,
  accumulate: bool,
): void {
  if (columns < PANEL)
    multiplyRows(NARROW, c, cRow, a, aRow, aStep, panel, rows, depth, columns, accumulate);
  else if (accumulate)
    multiplyRows(ACCUMULATE, c, cRow, a, aRow, aStep, panel, rows, depth, PANEL, true);
  else multiplyRows(OVERWRITE, c, cRow, a, aRow, aStep, panel, rows, depth, PANEL, false);
}

/**
 * C `[rows, columns]` = or += A `[rows, depth]` x packed B, with depth at least 1. Strides are in
 * floats. Rows of A may overlap, which makes this a convolution.
 */
export function gemm(
  c: usize,
  cStride: usize,
  a: usize,
  aStride: usize,
  packed: usize,
  rows: usize,
  depth: usize,
  columns: usize,
  accumulate: bool,
): void {
  for (let j: usize = 0; j < columns; j += PANEL) {
    const panel = at(packed, j * depth);
    multiplyPanel(
      at(c, j),
      cStride << 2,
      a,
      aStride << 2,
      4,
      panel,
      rows,
      depth,
      columns - j,
      accumulate,
    );
  }
}

/**
 * C `[rows, columns]` = or += Aᵀ B, the form of every weight gradient. Both are packed, with room
 * for `panelDepth` rows a panel, of which `depth` are used.
 */
export function gemmTransposed(
  c: usize,
  cStride: usize,
  packedA: usize,
  packedB: usize,
  panelDepth: usize,
  rows: usize,
  depth: usize,
  columns: usize,
  accumulate: bool,
): void {
  for (let j: usize = 0; j < columns; j += PANEL) {
    const panel = at(packedB, j * panelDepth);
    for (let i: usize = 0; i < rows; i += PANEL) {
      const a = at(packedA, i * panelDepth);
      const height = min(PANEL, rows - i);
      multiplyPanel(
        at(c, i * cStride + j),
        cStride << 2,
        a,
        4,
        PANEL_BYTES,
        panel,
        height,
        depth,
        columns - j,
        accumulate,
      );
    }
  }
}
