// A running median over time, by minima and maxima alone, so that it never branches on the data.
import { at, get, put } from '../nn/vector';
import { copyRows, copyValues } from './rows';

/** @inline */
function middleOf(a: v128, b: v128, c: v128): v128 {
  return f32x4.pmax(f32x4.pmin(a, b), f32x4.pmin(f32x4.pmax(a, b), c));
}

/** @inline */
function leastOf(a: v128, b: v128, c: v128): v128 {
  return f32x4.pmin(f32x4.pmin(a, b), c);
}

/** @inline */
function mostOf(a: v128, b: v128, c: v128): v128 {
  return f32x4.pmax(f32x4.pmax(a, b), c);
}

/** Of three threes, it is the median of their largest least, their middle middle and their least most. @inline */
function medianOfNine(x: usize, row: usize): v128 {
  const a = v128.load(x);
  const b = v128.load(x + row);
  const c = v128.load(x + 2 * row);
  const d = v128.load(x + 3 * row);
  const e = v128.load(x + 4 * row);
  const f = v128.load(x + 5 * row);
  const g = v128.load(x + 6 * row);
  const h = v128.load(x + 7 * row);
  const i = v128.load(x + 8 * row);
  return middleOf(
    mostOf(leastOf(a, b, c), leastOf(d, e, f), leastOf(g, h, i)),
    middleOf(middleOf(a, b, c), middleOf(d, e, f), middleOf(g, h, i)),
    leastOf(mostOf(a, b, c), mostOf(d, e, f), mostOf(g, h, i)),
  );
}

/** Of `size` vectors `row` bytes apart. `sorted` keeps the lower half of those seen so far. @inline */
function medianAt(x: usize, row: usize, size: usize, sorted: usize): v128 {
  if (size == 3) return middleOf(v128.load(x), v128.load(x + row), v128.load(x + 2 * row));
  if (size == 5) {
    const a = v128.load(x);
    const b = v128.load(x + row);
    const c = v128.load(x + 2 * row);
    const d = v128.load(x + 3 * row);
    const lower = f32x4.pmax(f32x4.pmin(a, b), f32x4.pmin(c, d));
    const upper = f32x4.pmin(f32x4.pmax(a, b), f32x4.pmax(c, d));
    return middleOf(lower, upper, v128.load(x + 4 * row));
  }
  if (size == 9) return medianOfNine(x, row);
  const middle = size >> 1;
  for (let seen: usize = 0; seen < size; seen++, x += row) {
    let value = v128.load(x);
    for (
      let place = sorted, end = at(sorted, 4 * min(seen, middle + 1));
      place < end;
      place += 16
    ) {
      const held = v128.load(place);
      v128.store(place, f32x4.pmin(held, value));
      value = f32x4.pmax(held, value);
    }
    if (seen <= middle) v128.store(at(sorted, 4 * seen), value);
  }
  return get(sorted, 4 * middle);
}

/**
 * The median of an odd `size` rows, with the end rows repeated beyond the window. `scratch` holds
 * 4 size + (time + size) channels floats. y may be x.
 */
export function medianFilter(
  y: usize,
  x: usize,
  size: usize,
  scratch: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  const values = time * channels;
  const reach = size >> 1;
  const padded = at(scratch, 4 * size);
  for (; count > 0; count--, x = at(x, values), y = at(y, values)) {
    copyRows(padded, row, x, 0, reach, channels);
    copyValues(padded + reach * row, x, values);
    copyRows(padded + (reach + time) * row, row, x + (time - 1) * row, 0, reach, channels);
    for (let i: usize = 0; i < values; i += 4)
      put(y, i, values, medianAt(at(padded, i), row, size, scratch));
  }
}
