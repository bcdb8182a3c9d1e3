// Rotations of 3-D vectors. A matrix is nine floats, column after column.
import { addProduct, at, get, put, sumOfLanes } from '../nn/vector';
import { bitsAt, integerAt, normals, signedUniforms, streamOf, uniformAt } from '../random/bits';
import { cosOfTurns, sinOfTurns } from '../random/math';

// As src/augment/transforms/rotate.ts numbers them; 0 to 2 are the axes x, y and z.
const SPHERE = 3;
const CUBE = 4;
const ANY_ORIENTATION = 5;
const RIGHT_ANGLES = 6;

/** From a quaternion (i, j, k, w) of any length but 0. @inline */
function storeMatrix(y: usize, q: v128): void {
  const i = f32x4.extract_lane(q, 0);
  const j = f32x4.extract_lane(q, 1);
  const k = f32x4.extract_lane(q, 2);
  const w = f32x4.extract_lane(q, 3);
  const s: f32 = 2 / sumOfLanes(f32x4.mul(q, q));
  store<f32>(y, 1 - s * (j * j + k * k));
  store<f32>(y, s * (i * j + k * w), 4);
  store<f32>(y, s * (i * k - j * w), 8);
  store<f32>(y, s * (i * j - k * w), 12);
  store<f32>(y, 1 - s * (i * i + k * k), 16);
  store<f32>(y, s * (j * k + i * w), 20);
  store<f32>(y, s * (i * k + j * w), 24);
  store<f32>(y, s * (j * k - i * w), 28);
  store<f32>(y, 1 - s * (i * i + j * j), 32);
}

/** One of the 24 turns that take a cube to itself: axes swapped and negated, with no mirroring. */
function storeRightAngles(y: usize, choice: usize): void {
  for (let i: usize = 0; i < 9; i++) store<f32>(at(y, i), 0);
  const firstSign: f32 = choice & 1 ? -1 : 1;
  const secondSign: f32 = choice & 2 ? -1 : 1;
  const odd = (choice & 4) != 0;
  const firstRow = choice >> 3;
  const secondRow = (firstRow + (odd ? 2 : 1)) % 3;
  store<f32>(at(y, firstRow), firstSign);
  store<f32>(at(y, 3 + secondRow), secondSign);
  store<f32>(at(y, 9 - firstRow - secondRow), (odd ? -firstSign : firstSign) * secondSign);
}

/** `matrices` a window. Kinds with an axis turn about it by up to `maxTurns` either way. */
export function drawRotations(
  y: usize,
  key: u32,
  first: usize,
  count: usize,
  matrices: usize,
  kind: i32,
  maxTurns: f32,
): void {
  for (let window = first; window != first + count; window++) {
    const stream = streamOf(key, window);
    for (let n: usize = 0; n < 3 * matrices; n += 3, y = at(y, 9)) {
      if (kind == ANY_ORIENTATION) {
        storeMatrix(y, normals(bitsAt(stream, n)));
      } else if (kind == RIGHT_ANGLES) {
        storeRightAngles(y, integerAt(stream, n, 24));
      } else {
        let axis = v128.and(f32x4.splat(1), i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(kind)));
        if (kind == SPHERE) axis = normals(bitsAt(stream, n));
        if (kind == CUBE) axis = signedUniforms(stream, n);
        axis = f32x4.replace_lane(axis, 3, 0);
        const length = sqrt(sumOfLanes(f32x4.mul(axis, axis)));
        const half = maxTurns * (uniformAt(stream, n + 2) - 0.5);
        const vector = f32x4.mul(axis, f32x4.splat(sinOfTurns(half) / length));
        storeMatrix(y, f32x4.replace_lane(vector, 3, cosOfTurns(half)));
      }
    }
  }
}

/** @inline */
function turn(a: v128, b: v128, c: v128, x: v128, y: v128, z: v128): v128 {
  return addProduct(addProduct(f32x4.mul(a, x), b, y), c, z);
}

/** @inline */
function turnAt(a: v128, b: v128, c: v128, p: usize): v128 {
  return turn(a, b, c, v128.load32_splat(p), v128.load32_splat(p, 4), v128.load32_splat(p, 8));
}

/** One matrix a window, on windows that are nothing but `triads` vectors end to end. */
export function rotateWindows(
  y: usize,
  x: usize,
  matrices: usize,
  count: usize,
  triads: usize,
): void {
  for (let window: usize = 0; window < count; window++, matrices = at(matrices, 9)) {
    const a = get(matrices, 0);
    const b = get(matrices, 3);
    const c = get(matrices, 6);
    const end = at(x, 3 * triads);
    // Each store spills one lane, which the next overwrites.
    for (; x + 48 < end; x += 48, y += 48) {
      v128.store(y, turnAt(a, b, c, x));
      v128.store(y, turnAt(a, b, c, x + 12), 12);
      v128.store(y, turnAt(a, b, c, x + 24), 24);
      v128.store(y, turnAt(a, b, c, x + 36), 36);
    }
    for (; x < end; x += 12, y += 12) put(y, 0, 3, turnAt(a, b, c, x));
  }
}

/** In place, one triad in any three columns. Windows' matrices lie `matrixStride` floats apart. */
export function rotateTriads(
  y: usize,
  matrices: usize,
  matrixStride: usize,
  xColumn: usize,
  yColumn: usize,
  zColumn: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  for (let window: usize = 0; window < count; window++, matrices = at(matrices, matrixStride)) {
    const a = get(matrices, 0);
    const b = get(matrices, 3);
    const c = get(matrices, 6);
    for (let t: usize = 0; t < time; t++, y = at(y, channels)) {
      const first = at(y, xColumn);
      const second = at(y, yColumn);
      const third = at(y, zColumn);
      const turned = turn(
        a,
        b,
        c,
        v128.load32_splat(first),
        v128.load32_splat(second),
        v128.load32_splat(third),
      );
      v128.store32_lane(first, turned, 0);
      v128.store32_lane(second, turned, 1);
      v128.store32_lane(third, turned, 2);
    }
  }
}
