// Noise on every value. It is drawn in registers and never stored.
import { addProduct, at, get, put } from '../nn/vector';
import { normals, scramble, signedUniforms, streamOf, STRIDE } from '../random/bits';
import { twelveAt } from '../signal/rows';

/** @inline */
function noisy(x: v128, noise: v128, spread: v128, multiplicative: bool): v128 {
  return addProduct(x, multiplicative ? f32x4.mul(x, spread) : spread, noise);
}

/** Eight values, if `scaled` each multiplied by its factor first. @inline */
function addEight(
  y: usize,
  x: usize,
  stream: u64,
  spread: v128,
  scaled: bool,
  low: v128,
  high: v128,
): void {
  const bits = scramble(stream);
  const first = v128.load(x);
  v128.store(y, addProduct(scaled ? f32x4.mul(first, low) : first, spread, normals(bits)));
  const second = v128.load(x, 16);
  v128.store(
    y,
    addProduct(scaled ? f32x4.mul(second, high) : second, spread, normals(bits >> 32)),
    16,
  );
}

/** Adding is the common case, and has this loop to itself so that no branch is left in it. */
function addNormal(y: usize, x: usize, stream: u64, size: usize, spread: v128): void {
  for (const end = at(y, size & ~31); y < end; x += 128, y += 128, stream += 4 * STRIDE) {
    addEight(y, x, stream, spread, false, spread, spread);
    addEight(y + 32, x + 32, stream + STRIDE, spread, false, spread, spread);
    addEight(y + 64, x + 64, stream + 2 * STRIDE, spread, false, spread, spread);
    addEight(y + 96, x + 96, stream + 3 * STRIDE, spread, false, spread, spread);
  }
  const rest = size & 31;
  for (let i: usize = 0; i < rest; i += 4) {
    const bits = scramble(stream + <u64>(i >> 3) * STRIDE) >> (8 * (i & 4));
    put(y, i, rest, addProduct(get(x, i), spread, normals(bits)));
  }
}

/**
 * `scaleChannels` by `[count, channels]` factors and then normal `addNoise`, to the same bits in one
 * pass. `channels` divides 12. y may be x.
 */
export function scaleAndAddNoise(
  y: usize,
  x: usize,
  factors: usize,
  channels: usize,
  key: u32,
  first: usize,
  count: usize,
  size: usize,
  spread: f32,
): void {
  const spreads = f32x4.splat(spread);
  const rest = size % 24;
  for (let window = first; window != first + count; window++, factors = at(factors, channels)) {
    const a = twelveAt(factors, 0, channels);
    const b = twelveAt(factors, 4, channels);
    const c = twelveAt(factors, 8, channels);
    let stream = streamOf(key, window);
    for (const end = at(y, size - rest); y < end; x += 96, y += 96, stream += 3 * STRIDE) {
      addEight(y, x, stream, spreads, true, a, b);
      addEight(y + 32, x + 32, stream + STRIDE, spreads, true, c, a);
      addEight(y + 64, x + 64, stream + 2 * STRIDE, spreads, true, b, c);
    }
    if (rest == 0) continue;
    for (let i: usize = 0; i < rest; i += 4) {
      put(y, i, rest, f32x4.mul(get(x, i), twelveAt(factors, i % 12, channels)));
    }
    addNormal(y, y, stream, rest, spreads);
    x = at(x, rest);
    y = at(y, rest);
  }
}

/**
 * x + spread e, or x (1 + spread e), for windows of `size` values. e is standard normal, or uniform
 * in (-1, 1). y may be x.
 */
export function addNoise(
  y: usize,
  x: usize,
  key: u32,
  first: usize,
  count: usize,
  size: usize,
  spread: f32,
  uniform: bool,
  multiplicative: bool,
): void {
  const spreads = f32x4.splat(spread);
  for (let window = first; window != first + count; window++, x = at(x, size), y = at(y, size)) {
    const stream = streamOf(key, window);
    if (!uniform && !multiplicative) {
      addNormal(y, x, stream, size, spreads);
      continue;
    }
    for (let i: usize = 0, state = stream; i < size; i += 8, state += 4 * STRIDE) {
      const bits = uniform ? 0 : scramble(state);
      const low = uniform ? signedUniforms(state, 0) : normals(bits);
      const high = uniform ? signedUniforms(state, 2) : normals(bits >> 32);
      put(y, i, size, noisy(get(x, i), low, spreads, multiplicative));
      put(y, i + 4, size, noisy(get(x, i + 4), high, spreads, multiplicative));
    }
  }
}
