// Moving rows about, and how a row of any width is covered by vectors.
//
// The last vector of a row is moved back to end with the row, so six channels are columns 0-3 and
// 2-5. Only rows narrower than a vector need lane stores, which `put(row, 0, channels, v)` makes.
import { at, get, put } from '../nn/vector';

/** The byte offset in a row of the vector that holds `column`. @inline */
export function vectorAt(column: usize, channels: usize): usize {
  return channels < 4 ? 0 : min(column, channels - 4) << 2;
}

/** Two vectors of a row, `gap` bytes apart. With no gap there is only the first. @inline */
export function putPair(y: usize, gap: usize, channels: usize, first: v128, second: v128): void {
  put(y, 0, channels, first);
  if (gap != 0) v128.store(y + gap, second);
}

/**
 * Twelve values are whole rows of 1, 2, 3, 4, 6 or 12 channels and also three whole vectors. This is
 * the vector from value 0, 4 or 8 of such a row repeated. @inline
 */
export function twelveAt(row: usize, first: usize, channels: usize): v128 {
  if (channels == 6) {
    return first == 4 ? v128.load64_lane(row, v128.load(row, 16), 1) : get(row, first >> 2);
  }
  if (channels == 3) {
    const v = v128.load(row);
    if (first == 0) return v128.shuffle<f32>(v, v, 0, 1, 2, 0);
    return first == 4 ? v128.shuffle<f32>(v, v, 1, 2, 0, 1) : v128.shuffle<f32>(v, v, 2, 0, 1, 2);
  }
  if (channels > 3) return get(row, channels == 4 ? 0 : first);
  return channels == 2 ? v128.load64_splat(row) : v128.load32_splat(row);
}

/** A whole number that was drawn or computed as a float. @inline */
export function loadWhole(pointer: usize): usize {
  return <usize>(<i32>load<f32>(pointer));
}

/** For runs of a few hundred bytes, where `memory.copy` would spend its time leaving wasm. @inline */
export function copyValues(y: usize, x: usize, size: usize): void {
  const end = at(x, size);
  for (const whole = at(x, size & ~15); x != whole; x += 64, y += 64) {
    const a = v128.load(x);
    const b = v128.load(x, 16);
    const c = v128.load(x, 32);
    const d = v128.load(x, 48);
    v128.store(y, a);
    v128.store(y, b, 16);
    v128.store(y, c, 32);
    v128.store(y, d, 48);
  }
  for (; x < end; x += 16, y += 16) put(y, 0, (end - x) >> 2, v128.load(x));
}

/** Steps are in bytes and may be negative. */
export function copyRows(
  y: usize,
  yStep: usize,
  x: usize,
  xStep: usize,
  rows: usize,
  channels: usize,
): void {
  if (channels <= 4) {
    for (; rows > 0; rows--, x += xStep, y += yStep) put(y, 0, channels, v128.load(x));
    return;
  }
  for (let column: usize = 0; column < channels; column += 8) {
    const left = vectorAt(column, channels);
    const right = vectorAt(column + 4, channels) - left;
    let from = x + left;
    let to = y + left;
    for (let row = rows; row > 0; row--, from += xStep, to += yStep) {
      v128.store(to, v128.load(from));
      v128.store(to + right, v128.load(from + right));
    }
  }
}

export function reverseRows(y: usize, x: usize, count: usize, time: usize, channels: usize): void {
  const row = channels << 2;
  for (; count > 0; count--, x += time * row, y += time * row) {
    copyRows(y, row, x + (time - 1) * row, -row, time, channels);
  }
}

/** Extends one window of `have` rows to `rows`, at most 2 have - 1, by running it backwards. */
export function mirrorRows(y: usize, have: usize, rows: usize, channels: usize): void {
  const row = channels << 2;
  copyRows(y + have * row, row, y + (have - 2) * row, -row, rows - have, channels);
}

/**
 * Lays windows side by side as `[time, width]`. A recurrence over time then fills every lane, and
 * has many independent columns to hide its latency behind.
 */
export function toColumns(
  columns: usize,
  width: usize,
  x: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  for (; count > 0; count--, x = at(x, time * channels), columns = at(columns, channels)) {
    copyRows(columns, width << 2, x, channels << 2, time, channels);
  }
}

export function fromColumns(
  y: usize,
  columns: usize,
  width: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  for (; count > 0; count--, y = at(y, time * channels), columns = at(columns, channels)) {
    copyRows(y, channels << 2, columns, width << 2, time, channels);
  }
}

/** y = a - b. y may be either. */
export function subtract(y: usize, a: usize, b: usize, size: usize): void {
  for (let i: usize = 0; i < size; i += 4) put(y, i, size, f32x4.sub(get(a, i), get(b, i)));
}
