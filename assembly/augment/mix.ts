// Each window of x with a partner, which is the window of `batch` that `partners` numbers.
// `shares` holds the part that is the window's own.
import { at, clearRow, get, put } from '../nn/vector';
import { lerp } from '../signal/interpolate';
import { copyValues, loadWhole } from '../signal/rows';

/** y may be x. @inline */
function mixWindow(y: usize, x: usize, other: usize, share: v128, size: usize): void {
  for (const end = at(x, size & ~15); x < end; x += 64, y += 64, other += 64) {
    v128.store(y, lerp(v128.load(other), v128.load(x), share));
    v128.store(y, lerp(v128.load(other, 16), v128.load(x, 16), share), 16);
    v128.store(y, lerp(v128.load(other, 32), v128.load(x, 32), share), 32);
    v128.store(y, lerp(v128.load(other, 48), v128.load(x, 48), share), 48);
  }
  const rest = size & 15;
  for (let i: usize = 0; i < rest; i += 4) put(y, i, rest, lerp(get(other, i), get(x, i), share));
}

export function mixWindows(
  y: usize,
  x: usize,
  batch: usize,
  partners: usize,
  shares: usize,
  count: usize,
  size: usize,
): void {
  for (let window: usize = 0; window < count; window++, x = at(x, size), y = at(y, size)) {
    const other = at(batch, loadWhole(at(partners, window)) * size);
    mixWindow(y, x, other, v128.load32_splat(at(shares, window)), size);
  }
}

/**
 * A whole batch whose partners are a shuffle of it. Each window is followed by its partner, which is
 * then in cache, so the batch is read once and not twice. y may be the batch. `scratch` holds
 * count + size floats.
 */
export function mixCycles(
  y: usize,
  batch: usize,
  partners: usize,
  shares: usize,
  scratch: usize,
  count: usize,
  size: usize,
): void {
  const done = at(scratch, size);
  clearRow(done, count);
  for (let start: usize = 0; start < count; start++) {
    if (load<u32>(at(done, start))) continue;
    copyValues(scratch, at(batch, start * size), size);
    let window = start;
    do {
      const partner = loadWhole(at(partners, window));
      const other = partner == start ? scratch : at(batch, partner * size);
      const share = v128.load32_splat(at(shares, window));
      mixWindow(at(y, window * size), at(batch, window * size), other, share, size);
      store<u32>(at(done, window), 1);
      window = partner;
    } while (window != start);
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
