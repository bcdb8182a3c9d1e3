// The low Fourier bins of the difference of two windows, by projection on their sines and cosines.
// For the few bins below a cutoff that is less work than a pair of FFTs, and suits any length.
//
// Where `time` is a multiple of 4, rows t, T-1-t, T/2+t and T/2-1-t are first folded into four
// blocks, each of which meets only one kind of wave: even or odd cosines, even or odd sines. That
// quarters the work. Windows lie side by side in `[time, width]`, as `toColumns` lays them.
import { addProduct, at, put } from '../nn/vector';
import { loadWhole, vectorAt } from './rows';

/** @inline */
function difference(x: usize, other: usize, offset: usize): v128 {
  return f32x4.sub(v128.load(x + offset), v128.load(other + offset));
}

/** Each window of x less its partner in `batch`. */
export function foldDifference(
  columns: usize,
  width: usize,
  x: usize,
  batch: usize,
  partners: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  const size = time * row;
  const half = size >> 1;
  const step = width << 2;
  const block = (time >> 2) * step;
  for (; count > 0; count--, x += size, columns += row, partners += 4) {
    for (let column: usize = 0; column < channels; column += 4) {
      const offset = vectorAt(column, channels);
      const own = x + offset;
      const other = batch + loadWhole(partners) * size + offset;
      let to = columns + offset;
      // A narrow row spills into the next window's columns, or into the spare ones after the last.
      if (time & 3) {
        for (let t: usize = 0; t < size; t += row, to += step)
          v128.store(to, difference(own, other, t));
        continue;
      }
      for (let t: usize = 0, back = half - row; t < back; t += row, back -= row, to += step) {
        const a = difference(own, other, t);
        const b = difference(own, other, half + back);
        const c = difference(own, other, half + t);
        const d = difference(own, other, back);
        v128.store(to, f32x4.add(f32x4.add(a, b), f32x4.add(c, d)));
        v128.store(to + block, f32x4.sub(f32x4.add(a, b), f32x4.add(c, d)));
        v128.store(to + 2 * block, f32x4.add(f32x4.sub(a, b), f32x4.sub(c, d)));
        v128.store(to + 3 * block, f32x4.sub(f32x4.sub(a, b), f32x4.sub(c, d)));
      }
    }
  }
}

/** Eight columns on three waves. Their amplitudes never leave the registers. @inline */
function projectGroup(
  y: usize,
  x: usize,
  waves: usize,
  end: usize,
  step: usize,
  accumulate: bool,
): void {
  let a0 = f32x4.splat(0);
  let a1 = a0;
  let a2 = a0;
  let b0 = a0;
  let b1 = a0;
  let b2 = a0;
  let wave = waves;
  do {
    const a = v128.load(x);
    const b = v128.load(x, 16);
    const w0 = v128.load32_splat(wave);
    const w1 = v128.load32_splat(wave, 4);
    const w2 = v128.load32_splat(wave, 8);
    a0 = addProduct(a0, w0, a);
    b0 = addProduct(b0, w0, b);
    a1 = addProduct(a1, w1, a);
    b1 = addProduct(b1, w1, b);
    a2 = addProduct(a2, w2, a);
    b2 = addProduct(b2, w2, b);
    x += step;
    wave += 12;
  } while (wave != end);
  wave = waves;
  do {
    const w0 = v128.load32_splat(wave);
    const w1 = v128.load32_splat(wave, 4);
    const w2 = v128.load32_splat(wave, 8);
    const a = addProduct(addProduct(f32x4.mul(w0, a0), w1, a1), w2, a2);
    const b = addProduct(addProduct(f32x4.mul(w0, b0), w1, b1), w2, b2);
    v128.store(y, accumulate ? f32x4.add(a, v128.load(y)) : a);
    v128.store(y, accumulate ? f32x4.add(b, v128.load(y, 16)) : b, 16);
    y += step;
    wave += 12;
  } while (wave != end);
}

/**
 * Projects the first `used` columns of `[rows, width]`, rounded up to 8, on orthonormal `waves`
 * `[groups, rows, 3]`, with one group or more.
 */
export function projectColumns(
  y: usize,
  x: usize,
  width: usize,
  used: usize,
  waves: usize,
  groups: usize,
  rows: usize,
): void {
  const size = rows * 12;
  for (let column: usize = 0; column < used; column += 8) {
    projectGroup(at(y, column), at(x, column), waves, waves + size, width << 2, false);
    for (let group = waves + size; group < waves + groups * size; group += size) {
      projectGroup(at(y, column), at(x, column), group, group + size, width << 2, true);
    }
  }
}

/** @inline */
function mixRow(
  y: usize,
  x: usize,
  other: usize,
  offset: usize,
  low: v128,
  share: v128,
  rest: v128,
  gain: v128,
  channels: usize,
): void {
  // Additions are what this loop runs out of, so it multiplies twice where `lerp` would subtract.
  const own = f32x4.mul(v128.load(x + offset), rest);
  const mixed = addProduct(own, v128.load(other + offset), share);
  put(y + offset, 0, channels, addProduct(mixed, gain, low));
}

/** @inline */
function unfoldVector(
  y: usize,
  x: usize,
  other: usize,
  from: usize,
  step: usize,
  share: v128,
  time: usize,
  row: usize,
  lanes: usize,
): void {
  const rest = f32x4.sub(f32x4.splat(1), share);
  const gain = f32x4.sub(share, rest);
  if (time & 3) {
    for (let t: usize = 0; t < time * row; t += row, from += step) {
      mixRow(y, x, other, t, v128.load(from), share, rest, gain, lanes);
    }
    return;
  }
  const half = (time >> 1) * row;
  const block = (time >> 2) * step;
  for (let t: usize = 0, back = half - row; t < back; t += row, back -= row, from += step) {
    const evenCosines = v128.load(from);
    const oddCosines = v128.load(from + block);
    const evenSines = v128.load(from + 2 * block);
    const oddSines = v128.load(from + 3 * block);
    let cosines = f32x4.add(evenCosines, oddCosines);
    let sines = f32x4.add(evenSines, oddSines);
    mixRow(y, x, other, t, f32x4.add(cosines, sines), share, rest, gain, lanes);
    mixRow(y, x, other, half + back, f32x4.sub(cosines, sines), share, rest, gain, lanes);
    cosines = f32x4.sub(evenCosines, oddCosines);
    sines = f32x4.sub(evenSines, oddSines);
    mixRow(y, x, other, half + t, f32x4.add(cosines, sines), share, rest, gain, lanes);
    mixRow(y, x, other, back, f32x4.sub(cosines, sines), share, rest, gain, lanes);
  }
}

/** y = (1 - share) x + share partner + (2 share - 1) low, where `columns` holds low, folded. */
export function unfoldAndMix(
  y: usize,
  columns: usize,
  width: usize,
  x: usize,
  batch: usize,
  partners: usize,
  shares: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  const size = time * row;
  for (; count > 0; count--, x += size, y += size, columns += row, partners += 4, shares += 4) {
    const share = v128.load32_splat(shares);
    for (let column: usize = 0; column < channels; column += 4) {
      const offset = vectorAt(column, channels);
      const other = batch + loadWhole(partners) * size + offset;
      const from = columns + offset;
      if (channels >= 4)
        unfoldVector(y + offset, x + offset, other, from, width << 2, share, time, row, 4);
      else unfoldVector(y, x, other, from, width << 2, share, time, row, channels);
    }
  }
}
