// Work on each value alone. Items are vectors of four values, of `size` values in all.
import { tanh } from './math';
import { get, put } from './vector';

export function applyTanh(
  from: usize,
  to: usize,
  _scratch: usize,
  y: usize,
  x: usize,
  size: usize,
): void {
  for (let i = 4 * from; i < 4 * to; i += 4) put(y, i, size, tanh(get(x, i)));
}

/**
 * Zeroes the values whose hash falls below `threshold`, of 2^24, and multiplies the rest by `scale`.
 * The mask is a function of key and index, so the backward pass makes it again and none is stored.
 * src/backend/portable.ts has the same hash.
 */
export function dropout(
  from: usize,
  to: usize,
  _scratch: usize,
  y: usize,
  x: usize,
  size: usize,
  key: i32,
  threshold: i32,
  scale: f32,
): void {
  const golden = <i32>0x9e3779b9;
  const lanes = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(golden));
  let counter = i32x4.add(lanes, i32x4.splat(key + 4 * <i32>from * golden));
  for (let i = 4 * from; i < 4 * to; i += 4) {
    let hash = i32x4.mul(v128.xor(counter, i32x4.shr_u(counter, 16)), i32x4.splat(<i32>0x85ebca6b));
    hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 13)), i32x4.splat(<i32>0xc2b2ae35));
    const dropped = i32x4.gt_s(i32x4.splat(threshold), i32x4.shr_u(hash, 8));
    put(y, i, size, v128.andnot(f32x4.mul(get(x, i), f32x4.splat(scale)), dropped));
    counter = i32x4.add(counter, i32x4.splat(4 * golden));
  }
}
