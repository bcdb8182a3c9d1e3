// Noise on every value. It is drawn in registers and never stored.
import { addProduct, at, get, put } from '../nn/vector';
import { normals, scramble, signedUniforms, streamOf, STRIDE } from '../random/bits';

/** @inline */
function noisy(x: v128, noise: v128, spread: v128, multiplicative: bool): v128 {
  return addProduct(x, multiplicative ? f32x4.mul(x, spread) : spread, noise);
}

/** Adding is the common case, and has this loop to itself so that no branch is left in it. */
function addNormal(y: usize, stream: u64, size: usize, spread: v128): void {
  for (const end = at(y, size & ~7); y < end; y += 32, stream += STRIDE) {
    const bits = scramble(stream);
    v128.store(y, addProduct(v128.load(y), spread, normals(bits)));
    v128.store(y, addProduct(v128.load(y, 16), spread, normals(bits >> 32)), 16);
  }
  const rest = size & 7;
  for (let i: usize = 0; i < rest; i += 4) {
    put(y, i, rest, addProduct(get(y, i), spread, normals(scramble(stream) >> (8 * i))));
  }
}

/**
 * In place: y + spread e, or y (1 + spread e), for windows of `size` values. e is standard normal,
 * or uniform in (-1, 1).
 */
export function addNoise(
  y: usize,
  key: u32,
  first: usize,
  count: usize,
  size: usize,
  spread: f32,
  uniform: bool,
  multiplicative: bool,
): void {
  const spreads = f32x4.splat(spread);
  for (let window = first; window != first + count; window++, y = at(y, size)) {
    const stream = streamOf(key, window);
    if (!uniform && !multiplicative) {
      addNormal(y, stream, size, spreads);
      continue;
    }
    for (let i: usize = 0, state = stream; i < size; i += 8, state += 4 * STRIDE) {
      const bits = uniform ? 0 : scramble(state);
      const low = uniform ? signedUniforms(state, 0) : normals(bits);
      const high = uniform ? signedUniforms(state, 2) : normals(bits >> 32);
      put(y, i, size, noisy(get(y, i), low, spreads, multiplicative));
      put(y, i + 4, size, noisy(get(y, i + 4), high, spreads, multiplicative));
    }
  }
}
