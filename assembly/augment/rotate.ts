// Rotations of 3-D vectors. A matrix is nine floats, column after column.
import { addProduct, at, get, put, sumOfLanes } from '../nn/vector';
import { bitsAt, integerAt, normals, signedUniforms, streamOf, uniformAt } from '../random/bits';
import { sinOfRevolutions } from '../random/math';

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

/** One of the 24 rotations that take a cube to itself: axes swapped and negated, with no mirroring. */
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

/** `matrices` a window. Kinds with an axis rotate about it by up to `maxRevolutions` either way. */
export function drawRotations(
  y: usize,
  key: u32,
  first: usize,
  count: usize,
  matrices: usize,
  kind: i32,
  maxRevolutions: f32,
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
        const half = maxRevolutions * (uniformAt(stream, n + 2) - 0.5);
        const sines = sinOfRevolutions(f32x4.replace_lane(f32x4.splat(half), 3, half + 0.25));
        const vector = f32x4.mul(axis, f32x4.div(sines, f32x4.splat(length)));
        storeMatrix(y, v128.shuffle<f32>(vector, sines, 0, 1, 2, 7));
      }
    }
  }
}

/** @inline */
function rotated(a: v128, b: v128, c: v128, x: v128, y: v128, z: v128): v128 {
  return addProduct(addProduct(f32x4.mul(a, x), b, y), c, z);
}

/** @inline */
function rotatedAt(a: v128, b: v128, c: v128, p: usize): v128 {
  return rotated(a, b, c, v128.load32_splat(p), v128.load32_splat(p, 4), v128.load32_splat(p, 8));
}

/** One matrix a window, on windows that are nothing but `triads` vectors end to end. y may be x. */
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
    // Each store spills one lane into the next triad, so that one is read first.
    let held = rotatedAt(a, b, c, x);
    for (x += 12; x + 48 <= end; x += 48, y += 48) {
      const first = rotatedAt(a, b, c, x);
      v128.store(y, held);
      const second = rotatedAt(a, b, c, x + 12);
      v128.store(y, first, 12);
      const third = rotatedAt(a, b, c, x + 24);
      v128.store(y, second, 24);
      held = rotatedAt(a, b, c, x + 36);
      v128.store(y, third, 36);
    }
    for (; x < end; x += 12, y += 12) {
      const next = rotatedAt(a, b, c, x);
      v128.store(y, held);
      held = next;
    }
    put(y, 0, 3, held);
    y += 12;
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
      const result = rotated(
        a,
        b,
        c,
        v128.load32_splat(first),
        v128.load32_splat(second),
        v128.load32_splat(third),
      );
      v128.store32_lane(first, result, 0);
      v128.store32_lane(second, result, 1);
      v128.store32_lane(third, result, 2);
    }
  }
}
