// Noise on every value. It is drawn in registers and never stored.
import { addProduct, at, get, put } from '../nn/vector';
import { normals, scramble, signedUniforms, streamOf, STRIDE } from '../random/bits';

/** @inline */
function noisy(x: v128, noise: v128, spread: v128, multiplicative: bool): v128 {
  return addProduct(x, multiplicative ? f32x4.mul(x, spread) : spread, noise);
}

/** @inline */
function addNormal(
  y: usize,
  x: usize,
  stream: u64,
  size: usize,
  spread: v128,
  multiplicative: bool,
): void {
  const whole = (size & ~15) << 2;
  for (let i: usize = 0; i < whole; i += 64) {
    const a = scramble(stream);
    const b = scramble(stream + STRIDE);
    stream += STRIDE + STRIDE;
    const from = x + i;
    const to = y + i;
    v128.store(to, noisy(v128.load(from), normals(a), spread, multiplicative));
    v128.store(to, noisy(v128.load(from, 16), normals(a >> 30), spread, multiplicative), 16);
    v128.store(to, noisy(v128.load(from, 32), normals(b), spread, multiplicative), 32);
    v128.store(to, noisy(v128.load(from, 48), normals(b >> 30), spread, multiplicative), 48);
  }
  for (let i = size & ~15; i < size; i += 4, stream += STRIDE) {
    put(y, i, size, noisy(get(x, i), normals(scramble(stream)), spread, multiplicative));
  }
}

/**
 * y = x + spread e, or x (1 + spread e), for windows of `size` values. e is standard normal, or
 * uniform in (-1, 1). y may be x.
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
    if (uniform) {
      for (let i: usize = 0; i < size; i += 4) {
        put(y, i, size, noisy(get(x, i), signedUniforms(stream, i), spreads, multiplicative));
      }
    } else if (multiplicative) {
      addNormal(y, x, stream, size, spreads, true);
    } else {
      addNormal(y, x, stream, size, spreads, false);
    }
  }
}
