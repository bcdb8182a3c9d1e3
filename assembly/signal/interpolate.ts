// Reading windows between their rows. Positions are floats that count rows, `paddedTime` a window.
import { addProduct, at, get, put } from '../nn/vector';
import { vectorAt } from './rows';

/** @inline */
export function paddedTime(time: usize): usize {
  return (time + 3) & ~3;
}

/** @inline */
export function lerp(a: v128, b: v128, share: v128): v128 {
  return addProduct(a, share, f32x4.sub(b, a));
}

/** Whole floats from 0 to 2^23 as integers: adding 2^23 leaves them in the low bits. @inline */
export function toWhole(values: v128): v128 {
  const shift = f32x4.splat(8388608);
  return i32x4.sub(f32x4.add(values, shift), shift);
}

/** For each four positions: the addresses of the rows before, of those after, and the shares. @inline */
function findNeighbours(
  taps: usize,
  x: usize,
  positions: usize,
  time: usize,
  rows: usize,
  row: usize,
): void {
  const last = f32x4.splat(<f32>(<i32>rows - 1));
  const base = i32x4.splat(<i32>x);
  const rowBytes = i32x4.splat(<i32>row);
  const lastRow = i32x4.splat(<i32>(x + (rows - 1) * row));
  for (let t: usize = 0; t < time; t += 4, taps += 48) {
    // With the constant first, NaN becomes 0, so no position leads outside the window.
    const position = f32x4.pmin(f32x4.pmax(f32x4.splat(0), get(positions, t)), last);
    const whole = f32x4.floor(position);
    const before = i32x4.add(base, i32x4.mul(toWhole(whole), rowBytes));
    v128.store(taps, before);
    v128.store(taps, i32x4.min_u(i32x4.add(before, rowBytes), lastRow), 16);
    v128.store(taps, f32x4.sub(position, whole), 32);
  }
}

/** @inline */
function lerpAt(tap: usize, offset: usize): v128 {
  const before = v128.load(load<usize>(tap) + offset);
  return lerp(before, v128.load(load<usize>(tap, 16) + offset), v128.load32_splat(tap, 32));
}

/** Where `findNeighbours` put row t. @inline */
function tapOf(taps: usize, t: usize): usize {
  return taps + 48 * (t >> 2) + ((t & 3) << 2);
}

/** Two rows of six channels, which are three whole vectors, from the rows at a and b and the next. @inline */
function lerpSix(y: usize, a: usize, b: usize, first: v128, both: v128, second: v128): void {
  // A row and the next are three vectors too. Shuffles are cheaper here than more loads.
  const a1 = v128.load(a, 16);
  const a2 = v128.load(a, 32);
  v128.store(y, lerp(v128.load(a), v128.shuffle<f64>(a1, a2, 1, 2), first));
  const b0 = v128.load(b);
  const b1 = v128.load(b, 16);
  const b2 = v128.load(b, 32);
  const after = v128.shuffle<f64>(a2, b1, 1, 3);
  v128.store(y, lerp(v128.shuffle<f64>(a1, b0, 0, 2), after, both), 16);
  v128.store(y, lerp(v128.shuffle<f64>(b0, b1, 1, 2), b2, second), 32);
}

/** The bits of 2^23. */
const WHOLE_BITS: usize = 0x4b000000;

/** Splits four positions into their rows, held as 2^23 + row, and their shares. @inline */
function split(taps: usize, positions: usize, shift: v128): void {
  const position = v128.load(positions);
  const whole = f32x4.floor(position);
  v128.store(taps, f32x4.add(whole, shift));
  v128.store(taps, f32x4.sub(position, whole), 16);
}

/**
 * The commonest width, in groups of four rows whose positions all have a row after them. Positions are
 * split three groups ahead, so that no load waits for its address.
 */
function lerpSixes(y: usize, x: usize, positions: usize, taps: usize, time: usize): void {
  const shift = f32x4.splat(8388608);
  const origin = x - 24 * WHOLE_BITS;
  split(taps, positions, shift);
  split(taps + 32, positions + 16, shift);
  split(taps + 64, positions + 32, shift);
  for (const end = y + 24 * time; y < end; y += 96, positions += 16, taps += 32) {
    split(taps + 96, positions + 48, shift);
    const s = v128.load(taps, 16);
    lerpSix(
      y,
      origin + 24 * load<usize>(taps),
      origin + 24 * load<usize>(taps, 4),
      v128.shuffle<f32>(s, s, 0, 0, 0, 0),
      v128.shuffle<f32>(s, s, 0, 0, 1, 1),
      v128.shuffle<f32>(s, s, 1, 1, 1, 1),
    );
    lerpSix(
      y + 48,
      origin + 24 * load<usize>(taps, 8),
      origin + 24 * load<usize>(taps, 12),
      v128.shuffle<f32>(s, s, 2, 2, 2, 2),
      v128.shuffle<f32>(s, s, 2, 2, 3, 3),
      v128.shuffle<f32>(s, s, 3, 3, 3, 3),
    );
  }
}

/** Rows of any width. */
function lerpRows(y: usize, taps: usize, time: usize, channels: usize): void {
  const row = channels << 2;
  for (let column: usize = 0; column < channels; column += 8) {
    const left = vectorAt(column, channels);
    const right = vectorAt(column + 4, channels);
    for (let t: usize = 0, to = y; t < time; t++, to += row) {
      put(to + left, 0, channels, lerpAt(tapOf(taps, t), left));
      if (right != left) v128.store(to + right, lerpAt(tapOf(taps, t), right));
    }
  }
}

/**
 * Windows of x have `rows` rows and those of y have `time`. A window's positions start at 0 or more
 * and never fall, and 12 floats past the last may be read. `scratch` holds 3 `paddedTime` + 24 floats.
 */
export function sampleLinear(
  y: usize,
  x: usize,
  positions: usize,
  scratch: usize,
  rows: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  for (; count > 0; count--, x += rows * row, y += time * row) {
    let done = channels == 6 ? time & ~3 : 0;
    while (done > 0 && !(load<f32>(at(positions, done - 1)) < <f32>(<i32>rows - 1))) done -= 4;
    if (done > 0) lerpSixes(y, x, positions, scratch, done);
    if (done < time) {
      findNeighbours(scratch, x, at(positions, done), time - done, rows, row);
      lerpRows(y + done * row, scratch, time - done, channels);
    }
    positions = at(positions, paddedTime(time));
  }
}

/** As `sampleLinear`, with positions for each channel of each window. */
export function sampleChannels(
  y: usize,
  x: usize,
  positions: usize,
  scratch: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  for (; count > 0; count--, x += time * row, y += time * row) {
    for (let offset: usize = 0; offset < row; offset += 4) {
      findNeighbours(scratch, x + offset, positions, time, time, row);
      positions = at(positions, paddedTime(time));
      for (let t: usize = 0, to = y + offset; t < time; t++, to += row) {
        const tap = tapOf(scratch, t);
        const before = load<f32>(load<usize>(tap));
        store<f32>(to, before + load<f32>(tap, 32) * (load<f32>(load<usize>(tap, 16)) - before));
      }
    }
  }
}
