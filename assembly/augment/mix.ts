// Each window of x with a partner, which is the window of `batch` that `partners` numbers.
// `shares` holds the part that is the window's own.
import { at, get, put } from '../nn/vector';
import { lerp } from '../signal/interpolate';
import { copyValues, loadWhole } from '../signal/rows';

export function mixWindows(
  y: usize,
  x: usize,
  batch: usize,
  partners: usize,
  shares: usize,
  count: usize,
  size: usize,
): void {
  for (let window: usize = 0; window < count; window++) {
    const share = v128.load32_splat(at(shares, window));
    let other = at(batch, loadWhole(at(partners, window)) * size);
    for (const end = at(x, size & ~15); x < end; x += 64, y += 64, other += 64) {
      v128.store(y, lerp(v128.load(other), v128.load(x), share));
      v128.store(y, lerp(v128.load(other, 16), v128.load(x, 16), share), 16);
      v128.store(y, lerp(v128.load(other, 32), v128.load(x, 32), share), 32);
      v128.store(y, lerp(v128.load(other, 48), v128.load(x, 48), share), 48);
    }
    const rest = size & 15;
    for (let i: usize = 0; i < rest; i += 4) put(y, i, rest, lerp(get(other, i), get(x, i), share));
    x = at(x, rest);
    y = at(y, rest);
  }
}

/** The window's own rows first, then its partner's from the same time on. */
export function spliceWindows(
  y: usize,
  x: usize,
  batch: usize,
  partners: usize,
  shares: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const size = time * channels;
  for (let window: usize = 0; window < count; window++, x = at(x, size), y = at(y, size)) {
    const own = <usize>nearest(load<f32>(at(shares, window)) * <f32>(<i32>time)) * channels;
    const other = at(batch, loadWhole(at(partners, window)) * size);
    copyValues(y, x, own);
    copyValues(at(y, own), at(other, own), size - own);
  }
}
