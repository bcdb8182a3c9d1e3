// Max pooling. Padding never wins, and among equal values the first takes the gradient.
import { Geometry } from './geometry';
import { at, clearRow, get, put } from './vector';

/** Whether pools lie end to end along a sequence, over whole vectors: the case of every backbone. @inline */
function isTiled(g: Geometry): bool {
  const flat = g.height == 1 && g.outHeight == 1 && g.padTop == 0 && g.padLeft == 0;
  const inside = g.outWidth * g.kernelWidth <= g.width;
  return flat && inside && g.strideAcross == g.kernelWidth && (g.channels & 3) == 0;
}

/** One pool of `size` rows from the row number `first`, with its maxima held in registers. @inline */
function poolTile(y: usize, winners: usize, x: usize, first: i32, size: i32, row: usize): void {
  const start = i32x4.splat(first);
  const one = i32x4.splat(min(size, 1));
  for (let c: usize = 0; c < row; c += 16) {
    let best = v128.load(x + c);
    let winner = start;
    let index = start;
    for (let from = x + c + row, end = x + c + size * row; from < end; from += row) {
      const value = v128.load(from);
      index = i32x4.add(index, one);
      winner = i32x4.max_s(winner, v128.and(f32x4.gt(value, best), index));
      best = f32x4.pmax(best, value);
    }
    v128.store(y + c, best);
    v128.store(winners + c, winner);
  }
}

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
    if (isTiled(g)) {
      const size = g.kernelWidth;
      for (let first = 0; first < g.outWidth * size; first += size, out += channels) {
        poolTile(
          at(y, out),
          at(winners, out),
          at(image, first * channels),
          first,
          size,
          channels << 2,
        );
      }
      continue;
    }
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
    if (isTiled(g)) {
      let row = image;
      for (let pixel = 0, out = i * outSize; out < (i + 1) * outSize; out += channels) {
        for (const end = pixel + g.kernelWidth; pixel < end; pixel++) {
          const index = i32x4.splat(pixel);
          for (let c = out; c < out + channels; c += 4, row += 16) {
            v128.store(row, v128.and(get(dy, c), i32x4.eq(get(winners, c), index)));
          }
        }
      }
      clearRow(row, (at(image, size) - row) >> 2);
      continue;
    }
    clearRow(image, size);
    for (let out = i * outSize; out < (i + 1) * outSize; out += channels) {
      for (let c: usize = 0; c < channels; c++) {
        const target = at(image, load<u32>(at(winners, out + c)) * channels + c);
        store<f32>(target, load<f32>(target) + load<f32>(at(dy, out + c)));
      }
    }
  }
}
