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

/** Sixteen columns: one step takes twelve cycles, and four vectors fill them. @inline */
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
  const fromOld = v128.load32_splat(section, 8);
  const fromNew = v128.load32_splat(section, 12);
  const outBand = v128.load32_splat(section, 16);
  const outError = v128.load32_splat(section, 20);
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
    let error = f32x4.sub(v128.load(y, 0), low0);
    let band = addProduct(f32x4.mul(keep, band0), feed, error);
    let low = addProduct(addProduct(low0, fromOld, band0), fromNew, band);
    v128.store(
      y,
      lowpass
        ? f32x4.mul(f32x4.add(low0, low), outError)
        : addProduct(f32x4.mul(outBand, band0), outError, error),
      0,
    );
    band0 = band;
    low0 = low;
    error = f32x4.sub(v128.load(y, 16), low1);
    band = addProduct(f32x4.mul(keep, band1), feed, error);
    low = addProduct(addProduct(low1, fromOld, band1), fromNew, band);
    v128.store(
      y,
      lowpass
        ? f32x4.mul(f32x4.add(low1, low), outError)
        : addProduct(f32x4.mul(outBand, band1), outError, error),
      16,
    );
    band1 = band;
    low1 = low;
    error = f32x4.sub(v128.load(y, 32), low2);
    band = addProduct(f32x4.mul(keep, band2), feed, error);
    low = addProduct(addProduct(low2, fromOld, band2), fromNew, band);
    v128.store(
      y,
      lowpass
        ? f32x4.mul(f32x4.add(low2, low), outError)
        : addProduct(f32x4.mul(outBand, band2), outError, error),
      32,
    );
    band2 = band;
    low2 = low;
    error = f32x4.sub(v128.load(y, 48), low3);
    band = addProduct(f32x4.mul(keep, band3), feed, error);
    low = addProduct(addProduct(low3, fromOld, band3), fromNew, band);
    v128.store(
      y,
      lowpass
        ? f32x4.mul(f32x4.add(low3, low), outError)
        : addProduct(f32x4.mul(outBand, band3), outError, error),
      48,
    );
    band3 = band;
    low3 = low;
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
