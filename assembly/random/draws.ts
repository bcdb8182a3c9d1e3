// Draws for windows `first` to `first + count`, as floats `[count, size]`.
import { exp } from '../nn/math';
import { addProduct, at, get, put } from '../nn/vector';
import { bitsAt, integerAt, normals, streamOf, uniformAt } from './bits';
import { cosOfTurns, log } from './math';

export function drawNormal(
  y: usize,
  key: u32,
  first: usize,
  count: usize,
  size: usize,
  mean: f32,
  sigma: f32,
): void {
  const centre = f32x4.splat(mean);
  const spread = f32x4.splat(sigma);
  for (let window = first; window != first + count; window++, y = at(y, size)) {
    const stream = streamOf(key, window);
    for (let i: usize = 0; i < size; i += 8) {
      const bits = bitsAt(stream, i >> 3);
      put(y, i, size, addProduct(centre, spread, normals(bits)));
      put(y, i + 4, size, addProduct(centre, spread, normals(bits >> 32)));
    }
  }
}

export function drawUniform(
  y: usize,
  key: u32,
  first: usize,
  count: usize,
  size: usize,
  least: f32,
  most: f32,
): void {
  for (let window = first; window != first + count; window++, y = at(y, size)) {
    const stream = streamOf(key, window);
    for (let i: usize = 0; i < size; i++) {
      store<f32>(at(y, i), least + (most - least) * uniformAt(stream, i));
    }
  }
}

/** 0 to `size` - 1 in a random order. */
export function drawOrder(y: usize, key: u32, first: usize, count: usize, size: usize): void {
  for (let window = first; window != first + count; window++, y = at(y, size)) {
    const stream = streamOf(key, window);
    for (let i: usize = 0; i < size; i++) {
      const other = at(y, integerAt(stream, i, i + 1));
      store<f32>(at(y, i), load<f32>(other));
      store<f32>(other, <f32>(<i32>i));
    }
  }
}

/**
 * One Beta(alpha, alpha) a window, with no rejection: it is (1 + t / sqrt(2 alpha + t²)) / 2 for
 * Student's t with 2 alpha degrees of freedom, which is drawn by the polar method.
 */
export function drawBeta(y: usize, key: u32, first: usize, count: usize, alpha: f32): void {
  const one = f32x4.splat(1);
  const half = f32x4.splat(0.5);
  for (let i: usize = 0; i < count; i++) {
    store<f32>(at(y, i), log(1 - uniformAt(streamOf(key, first + i), 0)) / alpha);
  }
  // Apart from the loop above, so that neither is one long chain of slow steps.
  for (let i: usize = 0; i < count; i += 4) {
    const q = exp(get(y, i));
    const c = f32x4(
      cosineOf(key, first + i),
      cosineOf(key, first + i + 1),
      cosineOf(key, first + i + 2),
      cosineOf(key, first + i + 3),
    );
    const part = f32x4.mul(f32x4.sub(one, q), f32x4.mul(c, c));
    const sign = v128.and(c, f32x4.splat(-0.0));
    put(
      y,
      i,
      count,
      addProduct(half, v128.or(half, sign), f32x4.sqrt(f32x4.div(part, f32x4.add(q, part)))),
    );
  }
}

/** @inline */
function cosineOf(key: u32, window: usize): f32 {
  return cosOfTurns(uniformAt(streamOf(key, window), 1));
}
