// Each window beside its amplified movements: y = [x, tanh(gain (x - the window's mean))].
import { tanh } from './math';
import { at, get, put } from './vector';

/** Windows `from` to `to` of `[time, features]`. `scratch` holds time x features + 4 floats. */
export function amplify(
  from: usize,
  to: usize,
  scratch: usize,
  y: usize,
  x: usize,
  time: usize,
  features: usize,
  gain: f32,
): void {
  const size = time * features;
  const share = f32x4.splat(1 / <f32>(<i32>time));
  const gains = f32x4.splat(gain);
  for (let window = from; window < to; window++) {
    const own = at(x, window * size);
    for (let j: usize = 0; j < features; j += 4) {
      let mean = f32x4.splat(0);
      for (let i = j; i < size; i += features)
        mean = f32x4.add(mean, f32x4.mul(share, get(own, i)));
      for (let i: usize = 0; i < size; i += features) {
        put(at(scratch, i), j, features, f32x4.mul(f32x4.sub(get(own, i + j), mean), gains));
      }
    }
    // Over the whole window at once, which fills every lane whatever the width.
    for (let i: usize = 0; i < size; i += 4) v128.store(at(scratch, i), tanh(get(scratch, i)));
    for (let i: usize = 0, row = at(y, 2 * window * size); i < size; i += features) {
      for (let j: usize = 0; j < features; j += 4) {
        put(row, j, features, get(own, i + j));
        put(at(row, features), j, features, get(scratch, i + j));
      }
      row = at(row, 2 * features);
    }
  }
}
