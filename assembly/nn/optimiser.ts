// One update of a weight tensor, as PyTorch does it. Items are vectors of four values. The moments
// change in place. Both rules first take g = gradient x `clip` + weight x `l2`.
import { addProduct, get, lanesBefore, put, sumOfLanes } from './vector';

/** The moments of a weight with no gradient decay into subnormal numbers, which are slow. @inline */
function flushed(x: v128): v128 {
  return v128.andnot(x, f32x4.lt(f32x4.abs(x), f32x4.splat(1e-30)));
}

/** updated = weight x `keep` - `rate` x mean / (sqrt(square) + `epsilon`). */
export function adam(
  from: usize,
  to: usize,
  _scratch: usize,
  updated: usize,
  means: usize,
  squares: usize,
  weights: usize,
  gradients: usize,
  size: usize,
  clip: f32,
  l2: f32,
  keep: f32,
  rate: f32,
  meanGain: f32,
  squareGain: f32,
  epsilon: f32,
): void {
  for (let i = 4 * from; i < 4 * to; i += 4) {
    const weight = get(weights, i);
    const g = addProduct(f32x4.mul(get(gradients, i), f32x4.splat(clip)), weight, f32x4.splat(l2));
    const mean = addProduct(get(means, i), f32x4.sub(g, get(means, i)), f32x4.splat(meanGain));
    const square = addProduct(
      get(squares, i),
      f32x4.sub(f32x4.mul(g, g), get(squares, i)),
      f32x4.splat(squareGain),
    );
    const step = f32x4.div(mean, f32x4.add(f32x4.sqrt(square), f32x4.splat(epsilon)));
    put(means, i, size, flushed(mean));
    put(squares, i, size, flushed(square));
    put(
      updated,
      i,
      size,
      addProduct(f32x4.mul(weight, f32x4.splat(keep)), step, f32x4.splat(-rate)),
    );
  }
}

export function sgd(
  from: usize,
  to: usize,
  _scratch: usize,
  updated: usize,
  velocities: usize,
  weights: usize,
  gradients: usize,
  size: usize,
  clip: f32,
  l2: f32,
  rate: f32,
  momentum: f32,
): void {
  for (let i = 4 * from; i < 4 * to; i += 4) {
    const weight = get(weights, i);
    const g = addProduct(f32x4.mul(get(gradients, i), f32x4.splat(clip)), weight, f32x4.splat(l2));
    const velocity = addProduct(g, get(velocities, i), f32x4.splat(momentum));
    put(velocities, i, size, flushed(velocity));
    put(updated, i, size, addProduct(weight, velocity, f32x4.splat(-rate)));
  }
}

export function sumOfSquares(x: usize, size: usize): f32 {
  let sum = f32x4.splat(0);
  for (let i: usize = 0; i < size; i += 4) {
    const value = v128.and(get(x, i), lanesBefore(i, size));
    sum = addProduct(sum, value, value);
  }
  return sumOfLanes(sum);
}
