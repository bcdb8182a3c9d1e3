// Random numbers with no state: draw n of a window is a hash of (key, window, n). The hash is
// SplitMix64's (Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators").

/** 2^64 over the golden ratio: the step from one draw to the next. */
export const STRIDE: u64 = 0x9e3779b97f4a7c15;

/** @inline */
export function scramble(z: u64): u64 {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/** @inline */
export function streamOf(key: u32, window: usize): u64 {
  return scramble(((<u64>key) << 32) + <u64>window + STRIDE);
}

/** @inline */
export function bitsAt(stream: u64, n: usize): u64 {
  return scramble(stream + <u64>n * STRIDE);
}

/** In [0, 1). @inline */
export function uniformAt(stream: u64, n: usize): f32 {
  return <f32>(<i32>(bitsAt(stream, n) >> 40)) / 16777216;
}

/** From 0 to `count` - 1. @inline */
export function integerAt(stream: u64, n: usize, count: usize): usize {
  return <usize>(((bitsAt(stream, n) >> 32) * <u64>count) >> 32);
}

/** Four values in (-1, 1), from draws n and n + 1. @inline */
export function signedUniforms(stream: u64, n: usize): v128 {
  const bits = i64x2.replace_lane(i64x2.splat(bitsAt(stream, n)), 1, bitsAt(stream, n + 1));
  const odd = v128.or(i32x4.shr_s(bits, 7), i32x4.splat(1));
  return f32x4.mul(f32x4.convert_i32x4_s(odd), f32x4.splat(1.0 / 16777216));
}

/** Selects one of the 1024 vectors that src/wasm/normal-table.ts puts at address 0. */
const TABLE_MASK: u32 = 1023 << 4;

/** Four standard normal values from the low 32 of `bits`: three table rows added. @inline */
export function normals(bits: u64): v128 {
  const low = <u32>bits;
  const a = v128.load(low & TABLE_MASK);
  const b = v128.load(rotr(low, 10) & TABLE_MASK);
  const c = v128.load(rotr(low, 20) & TABLE_MASK);
  return f32x4.add(f32x4.add(a, b), c);
}
