// Max pooling. Padding never wins, and among equal values the first takes the gradient.
import { Geometry } from './geometry';
import { at, clearRow, get, put } from './vector';

/**
 * Pools images `from` to `to` into y. `winners` has the shape of y and gets the index, within its
 * image, of the pixel that each value came from.
 */
export function maxPool(
  from: usize,
  to: usize,
  _scratch: usize,
  geometry: usize,
  y: usize,
  winners: usize,
  x: usize,
): void {
  const g = changetype<Geometry>(geometry);
  const channels: usize = g.channels;
  const width = g.width;
  let out = from * g.outHeight * g.outWidth * channels;
  for (let i = from; i < to; i++) {
    const image = at(x, i * g.height * width * channels);
    for (let row = 0; row < g.outHeight; row++) {
      const top = max(0, row * g.strideDown - g.padTop);
      const bottom = min(g.height, row * g.strideDown - g.padTop + g.kernelHeight);
      for (let column = 0; column < g.outWidth; column++, out += channels) {
        const left = max(0, column * g.strideAcross - g.padLeft);
        const right = min(width, column * g.strideAcross - g.padLeft + g.kernelWidth);
        const best = at(y, out);
        const winner = at(winners, out);
        const first = top * width + left;
        for (let c: usize = 0; c < channels; c += 4) {
          put(best, c, channels, get(at(image, channels * first), c));
          put(winner, c, channels, i32x4.splat(first));
        }
        for (let down = top; down < bottom; down++) {
          for (
            let pixel = max(first + 1, down * width + left);
            pixel < down * width + right;
            pixel++
          ) {
            const values = at(image, channels * pixel);
            const index = i32x4.splat(pixel);
            for (let c: usize = 0; c < channels; c += 4) {
              // Indices only grow, so the larger one is the later winner.
              const wins = v128.and(f32x4.gt(get(values, c), get(best, c)), index);
              put(winner, c, channels, i32x4.max_s(wins, get(winner, c)));
              put(best, c, channels, f32x4.pmax(get(best, c), get(values, c)));
            }
          }
        }
      }
    }
  }
}

export function maxPoolGradient(
  from: usize,
  to: usize,
  _scratch: usize,
  geometry: usize,
  dx: usize,
  dy: usize,
  winners: usize,
): void {
  const g = changetype<Geometry>(geometry);
  const channels: usize = g.channels;
  const size = channels * g.height * g.width;
  const outSize = channels * g.outHeight * g.outWidth;
  for (let i = from; i < to; i++) {
    const image = at(dx, i * size);
    clearRow(image, size);
    for (let out = i * outSize; out < (i + 1) * outSize; out += channels) {
      for (let c: usize = 0; c < channels; c++) {
        const target = at(image, load<u32>(at(winners, out + c)) * channels + c);
        store<f32>(target, load<f32>(target) + load<f32>(at(dy, out + c)));
      }
    }
  }
}
