// Recursive filters on windows laid side by side as `[rows, width]`, with `width` a multiple of 16.
//
// A section is a state-variable filter with trapezoidal integrators. It has the response of SciPy's
// biquad, but its states stay near the size of the signal, so float32 holds at very low cutoffs.
import { addProduct, at, get } from '../nn/vector';

/** Fills `pad` rows before and after the `time` at `y` with the signal turned about its ends. */
export function padOdd(y: usize, width: usize, time: usize, pad: usize): void {
  const step = width << 2;
  for (let first = y; first < y + step; first += 16) {
    const last = first + (time - 1) * step;
    const start = f32x4.add(v128.load(first), v128.load(first));
    const end = f32x4.add(v128.load(last), v128.load(last));
    for (let away = step; away <= pad * step; away += step) {
      v128.store(first - away, f32x4.sub(start, v128.load(first + away)));
      v128.store(last + away, f32x4.sub(end, v128.load(last - away)));
    }
  }
}

/** Sixteen columns: one step takes eleven cycles, and four vectors fill them. @inline */
function runPanel(
  y: usize,
  step: usize,
  rows: usize,
  section: usize,
  state: usize,
  width: usize,
  lowpass: bool,
): void {
  const keep = v128.load32_splat(section);
  const feed = v128.load32_splat(section, 4);
  const fromBand = v128.load32_splat(section, 8);
  const fromError = v128.load32_splat(section, 12);
  const lows = at(state, width);
  let band0 = get(state, 0);
  let band1 = get(state, 4);
  let band2 = get(state, 8);
  let band3 = get(state, 12);
  let low0 = get(lows, 0);
  let low1 = get(lows, 4);
  let low2 = get(lows, 8);
  let low3 = get(lows, 12);
  const end = y + rows * step;
  do {
    let error = f32x4.sub(v128.load(y), low0);
    low0 = advance(y, section, band0, low0, error, fromBand, fromError, lowpass);
    band0 = addProduct(f32x4.mul(keep, band0), feed, error);
    error = f32x4.sub(v128.load(y, 16), low1);
    low1 = advance(y + 16, section, band1, low1, error, fromBand, fromError, lowpass);
    band1 = addProduct(f32x4.mul(keep, band1), feed, error);
    error = f32x4.sub(v128.load(y, 32), low2);
    low2 = advance(y + 32, section, band2, low2, error, fromBand, fromError, lowpass);
    band2 = addProduct(f32x4.mul(keep, band2), feed, error);
    error = f32x4.sub(v128.load(y, 48), low3);
    low3 = advance(y + 48, section, band3, low3, error, fromBand, fromError, lowpass);
    band3 = addProduct(f32x4.mul(keep, band3), feed, error);
    y += step;
  } while (y != end);
  v128.store(state, band0);
  v128.store(state, band1, 16);
  v128.store(state, band2, 32);
  v128.store(state, band3, 48);
  v128.store(lows, low0);
  v128.store(lows, low1, 16);
  v128.store(lows, low2, 32);
  v128.store(lows, low3, 48);
}

/** Stores one output and gives the next low-pass state. @inline */
function advance(
  y: usize,
  section: usize,
  band: v128,
  low: v128,
  error: v128,
  fromBand: v128,
  fromError: v128,
  lowpass: bool,
): v128 {
  const change = addProduct(f32x4.mul(fromBand, band), fromError, error);
  const smooth = f32x4.add(low, change);
  if (lowpass) {
    v128.store(y, smooth);
  } else {
    const part = f32x4.mul(v128.load32_splat(section, 16), band);
    v128.store(y, addProduct(part, v128.load32_splat(section, 20), error));
  }
  return f32x4.add(smooth, change);
}

/**
 * One section in place over 1 row or more, in the `direction` 1 or -1 from the row at `y`. `section`
 * is six floats from src/signal/butterworth.ts and `state` is `[2, width]`. With `settle`, the state
 * starts as if the first row had always held.
 */
export function runSection(
  y: usize,
  width: usize,
  rows: usize,
  direction: i32,
  section: usize,
  lowpass: bool,
  state: usize,
  settle: bool,
): void {
  const step = <usize>direction * (width << 2);
  for (let i: usize = 0; settle && i < width; i += 4) {
    v128.store(at(state, i), f32x4.splat(0));
    v128.store(at(state, width + i), get(y, i));
  }
  for (let i: usize = 0; i < width; i += 16) {
    if (lowpass) runPanel(at(y, i), step, rows, section, at(state, i), width, true);
    else runPanel(at(y, i), step, rows, section, at(state, i), width, false);
  }
}
