// Recursive filters on windows laid side by side as `[rows, width]`, with `width` a multiple of 16.
//
// A section is a state-variable filter with the response of SciPy's biquad. Its states are a level
// that follows the signal and that level's last step, so float32 holds at very low cutoffs.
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

/** @inline */
function output(
  level: v128,
  rise: v128,
  error: v128,
  fromRise: v128,
  fromError: v128,
  lowpass: bool,
): v128 {
  const part = addProduct(f32x4.mul(fromRise, rise), fromError, error);
  return lowpass ? f32x4.add(level, part) : part;
}

/**
 * Sixteen columns: one step waits nine cycles for the last, and four vectors fill them. Nothing reads
 * what goes to `sink`. Without those stores V8 leaves all four updates to the end of the loop, runs
 * out of registers, and takes a third longer. @inline
 */
function runPanel(
  y: usize,
  step: usize,
  rows: usize,
  section: usize,
  sink: usize,
  lowpass: bool,
): void {
  const keep = v128.load32_splat(section);
  const feed = v128.load32_splat(section, 4);
  const fromRise = v128.load32_splat(section, 8);
  const fromError = v128.load32_splat(section, 12);
  let rise0 = f32x4.splat(0);
  let rise1 = f32x4.splat(0);
  let rise2 = f32x4.splat(0);
  let rise3 = f32x4.splat(0);
  let level0 = get(y, 0);
  let level1 = get(y, 4);
  let level2 = get(y, 8);
  let level3 = get(y, 12);
  const end = y + rows * step;
  do {
    const error0 = f32x4.sub(v128.load(y, 0), level0);
    v128.store(y, output(level0, rise0, error0, fromRise, fromError, lowpass), 0);
    rise0 = addProduct(f32x4.mul(keep, rise0), feed, error0);
    level0 = f32x4.add(level0, rise0);
    v128.store(sink, level0);
    const error1 = f32x4.sub(v128.load(y, 16), level1);
    v128.store(y, output(level1, rise1, error1, fromRise, fromError, lowpass), 16);
    rise1 = addProduct(f32x4.mul(keep, rise1), feed, error1);
    level1 = f32x4.add(level1, rise1);
    v128.store(sink, level1);
    const error2 = f32x4.sub(v128.load(y, 32), level2);
    v128.store(y, output(level2, rise2, error2, fromRise, fromError, lowpass), 32);
    rise2 = addProduct(f32x4.mul(keep, rise2), feed, error2);
    level2 = f32x4.add(level2, rise2);
    v128.store(sink, level2);
    const error3 = f32x4.sub(v128.load(y, 48), level3);
    v128.store(y, output(level3, rise3, error3, fromRise, fromError, lowpass), 48);
    rise3 = addProduct(f32x4.mul(keep, rise3), feed, error3);
    level3 = f32x4.add(level3, rise3);
    v128.store(sink, level3);
    y += step;
  } while (y != end);
}

/**
 * One section in place over 1 row or more, in the `direction` 1 or -1 from the row at `y`, as if that
 * row had always held. `section` is four floats from src/signal/butterworth.ts, and `sink` is
 * scratch for four.
 */
export function runSection(
  y: usize,
  width: usize,
  rows: usize,
  direction: i32,
  section: usize,
  sink: usize,
  lowpass: bool,
): void {
  const step = <usize>direction * (width << 2);
  for (let i: usize = 0; i < width; i += 16) {
    if (lowpass) runPanel(at(y, i), step, rows, section, sink, true);
    else runPanel(at(y, i), step, rows, section, sink, false);
  }
}
