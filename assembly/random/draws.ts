// Draws for windows `first` to `first + count`, as floats `[count, size]`.
import { exp } from '../nn/math';
import { addProduct, at, put } from '../nn/vector';
import { bitsAt, integerAt, normals, scramble, streamOf, STRIDE, uniformAt } from './bits';
import { log, sinOfRevolutions } from './math';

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
  const end = at(y, count * size);
  for (let window = first; window != first + count; window++, y = at(y, size)) {
    let stream = streamOf(key, window);
    // A row may spill into the next, which is written after it.
    for (let to = y; to < at(y, size); to += 32, stream += STRIDE) {
      const bits = scramble(stream);
      const low = addProduct(centre, spread, normals(bits));
      const high = addProduct(centre, spread, normals(bits >> 32));
      if (to + 32 <= end) {
        v128.store(to, low);
        v128.store(to, high, 16);
      } else {
        put(to, 0, (end - to) >> 2, low);
        put(to, 4, (end - to) >> 2, high);
      }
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
  for (let i: usize = 0; i < count; i++) store<u32>(at(y, i), topBits(key, first + i, 0));
  // In three loops, so that none is one long chain of slow steps.
  for (let i: usize = 0; i < count; i += 4) {
    const power = f32x4.div(
      log(f32x4.sub(one, asUniforms(v128.load(at(y, i))))),
      f32x4.splat(alpha),
    );
    put(y, i, count, power);
  }
  for (let i: usize = 0; i < count; i += 4) {
    const q = exp(v128.load(at(y, i)));
    const w = first + i;
    const bits = i32x4(
      topBits(key, w, 1),
      topBits(key, w + 1, 1),
      topBits(key, w + 2, 1),
      topBits(key, w + 3, 1),
    );
    const c = sinOfRevolutions(f32x4.add(asUniforms(bits), f32x4.splat(0.25)));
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

/** The 24 bits of a window's `uniformAt`. @inline */
function topBits(key: u32, window: usize, n: usize): i32 {
  return <i32>(bitsAt(streamOf(key, window), n) >> 40);
}

/** @inline */
function asUniforms(bits: v128): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(bits), f32x4.splat(1.0 / 16777216));
}
