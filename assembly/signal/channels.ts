// Work on each value with a setting of its channel. y may be x, except in `pickChannels`.
//
// Four rows make `channels` whole vectors, whose lanes then repeat. So each of those vectors keeps
// its settings in a register and strides through the window. Where the width divides 12, three vectors
// repeat, and the window is taken in order.
import { at, put } from '../nn/vector';
import { loadWhole, twelveAt, vectorAt } from './rows';

const SCALE = 0;
const STANDARDIZE = 1;
const CLIP = 2;
const QUANTIZE = 3;

/** @inline */
function following(channel: usize, channels: usize): usize {
  return channel + 1 == channels ? 0 : channel + 1;
}

/** @inline */
function gather(base: usize, a: usize, b: usize, c: usize, d: usize): v128 {
  const low = v128.load32_lane(at(base, b), v128.load32_splat(at(base, a)), 1);
  return v128.load32_lane(at(base, d), v128.load32_lane(at(base, c), low, 2), 3);
}

/** @inline */
function operate(operation: i32, x: v128, setting: v128, other: v128): v128 {
  if (operation == SCALE) return f32x4.mul(x, setting);
  if (operation == STANDARDIZE) return f32x4.mul(f32x4.sub(x, other), setting);
  if (operation == CLIP) return f32x4.pmin(f32x4.pmax(x, f32x4.neg(setting)), setting);
  const rounded = f32x4.mul(f32x4.nearest(f32x4.div(x, setting)), setting);
  return v128.bitselect(rounded, x, f32x4.gt(setting, f32x4.splat(0)));
}

/** One window of `size` values, whose width divides 12. @inline */
function eachTwelve(
  operation: i32,
  y: usize,
  x: usize,
  settings: usize,
  size: usize,
  channels: usize,
): void {
  const others = operation == STANDARDIZE ? at(settings, channels) : settings;
  const a = twelveAt(settings, 0, channels);
  const b = twelveAt(settings, 4, channels);
  const c = twelveAt(settings, 8, channels);
  const otherA = twelveAt(others, 0, channels);
  const otherB = twelveAt(others, 4, channels);
  const otherC = twelveAt(others, 8, channels);
  const end = at(x, size);
  for (const last = end - 48; x <= last; x += 48, y += 48) {
    v128.store(y, operate(operation, v128.load(x), a, otherA));
    v128.store(y, operate(operation, v128.load(x, 16), b, otherB), 16);
    v128.store(y, operate(operation, v128.load(x, 32), c, otherC), 32);
  }
  const rest = (end - x) >> 2;
  if (rest > 0) put(y, 0, rest, operate(operation, v128.load(x), a, otherA));
  if (rest > 4) put(y, 4, rest, operate(operation, v128.load(x, 16), b, otherB));
  if (rest > 8) put(y, 8, rest, operate(operation, v128.load(x, 32), c, otherC));
}

/** Windows' settings lie `stride` floats apart, which is 0 where they share them. @inline */
function eachChannel(
  operation: i32,
  y: usize,
  x: usize,
  settings: usize,
  stride: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const step = channels << 4;
  const size = (time * channels) << 2;
  const twelves = 12 % channels == 0;
  for (; count > 0; count--, x += size, y += size, settings = at(settings, stride)) {
    if (twelves) {
      eachTwelve(operation, y, x, settings, size >> 2, channels);
      continue;
    }
    const end = x + size;
    let a: usize = 0;
    for (let start: usize = 0; start < step; start += 16) {
      const b = following(a, channels);
      const c = following(b, channels);
      const d = following(c, channels);
      const setting = gather(settings, a, b, c, d);
      const other = operation == STANDARDIZE ? gather(at(settings, channels), a, b, c, d) : setting;
      a = following(d, channels);
      let from = x + start;
      let to = y + start;
      for (const last = end - 16; from <= last; from += step, to += step) {
        v128.store(to, operate(operation, v128.load(from), setting, other));
      }
      if (from < end)
        put(to, 0, (end - from) >> 2, operate(operation, v128.load(from), setting, other));
    }
  }
}

export function scaleChannels(
  y: usize,
  x: usize,
  factors: usize,
  stride: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  eachChannel(SCALE, y, x, factors, stride, count, time, channels);
}

/** (x - mean) factor. `settings` holds the factors and then the means. */
export function standardize(
  y: usize,
  x: usize,
  settings: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  eachChannel(STANDARDIZE, y, x, settings, 0, count, time, channels);
}

/** To within `[count, channels]` limits of zero. */
export function clipChannels(
  y: usize,
  x: usize,
  limits: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  eachChannel(CLIP, y, x, limits, channels, count, time, channels);
}

/** To the nearest multiple of `[count, channels]` steps. A step of 0 leaves its channel alone. */
export function quantizeChannels(
  y: usize,
  x: usize,
  steps: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  eachChannel(QUANTIZE, y, x, steps, channels, count, time, channels);
}

/** y `[count, channels]`: the largest magnitudes. */
export function channelPeaks(y: usize, x: usize, count: usize, time: usize, channels: usize): void {
  const row = channels << 2;
  for (; count > 0; count--, x += time * row, y += row) {
    for (let column: usize = 0; column < channels; column += 4) {
      const offset = vectorAt(column, channels);
      let most = f32x4.splat(0);
      for (let from = x + offset, end = from + time * row; from < end; from += row) {
        most = f32x4.pmax(most, f32x4.abs(v128.load(from)));
      }
      put(y + offset, 0, channels, most);
    }
  }
}

/** Channel c of y is channel `order[c]` of x, with an order for each window. */
export function pickChannels(
  y: usize,
  x: usize,
  orders: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  for (; count > 0; count--, x += time * row, y += time * row, orders += row) {
    for (let column: usize = 0; column < channels; column += 4) {
      const offset = vectorAt(column, channels);
      const order = orders + offset;
      const a = loadWhole(order);
      const b = channels > 1 ? loadWhole(order + 4) : 0;
      const c = channels > 2 ? loadWhole(order + 8) : 0;
      const d = channels > 3 ? loadWhole(order + 12) : 0;
      for (let from: usize = 0; from < time * row; from += row) {
        put(y + from + offset, 0, channels, gather(x + from, a, b, c, d));
      }
    }
  }
}
