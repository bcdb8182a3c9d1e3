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

// What a section gives out.
const WITHOUT_LEVEL = 0;
const WITH_LEVEL = 1;
const TWO_POLE_LOWPASS = 2;

/** Filters the vector at y, and gives the level's next rise. @inline */
function advance(
  y: usize,
  kind: i32,
  level: v128,
  rise: v128,
  keep: v128,
  feed: v128,
  fromRise: v128,
  fromError: v128,
): v128 {
  const x = v128.load(y);
  if (kind == TWO_POLE_LOWPASS) {
    // The same filter with the error never formed, so each step waits less for the one before.
    const next = f32x4.sub(addProduct(f32x4.mul(feed, x), keep, rise), f32x4.mul(feed, level));
    v128.store(y, addProduct(level, f32x4.sub(next, rise), fromError));
    return next;
  }
  const error = f32x4.sub(x, level);
  const part = addProduct(f32x4.mul(fromRise, rise), fromError, error);
  v128.store(y, kind == WITH_LEVEL ? f32x4.add(level, part) : part);
  return addProduct(f32x4.mul(keep, rise), feed, error);
}

/**
 * Sixteen columns: one step waits about ten cycles for the last, and four vectors fill them. Nothing reads
 * what goes to `sink`. Without those stores V8 leaves all four updates to the end of the loop, runs
 * out of registers, and takes a third longer. @inline
 */
function runPanel(
  y: usize,
  step: usize,
  rows: usize,
  section: usize,
  sink: usize,
  kind: i32,
): void {
  const keep = v128.load32_splat(section);
  const feed = v128.load32_splat(section, 4);
  const fromRise = v128.load32_splat(section, 8);
  const fromError = kind == TWO_POLE_LOWPASS ? f32x4.splat(0.25) : v128.load32_splat(section, 12);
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
    rise0 = advance(y, kind, level0, rise0, keep, feed, fromRise, fromError);
    level0 = f32x4.add(level0, rise0);
    v128.store(sink, level0);
    rise1 = advance(y + 16, kind, level1, rise1, keep, feed, fromRise, fromError);
    level1 = f32x4.add(level1, rise1);
    v128.store(sink, level1);
    rise2 = advance(y + 32, kind, level2, rise2, keep, feed, fromRise, fromError);
    level2 = f32x4.add(level2, rise2);
    v128.store(sink, level2);
    rise3 = advance(y + 48, kind, level3, rise3, keep, feed, fromRise, fromError);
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
    if (!lowpass) runPanel(at(y, i), step, rows, section, sink, WITHOUT_LEVEL);
    else if (load<f32>(section, 8) == 0) runPanel(at(y, i), step, rows, section, sink, WITH_LEVEL);
    else runPanel(at(y, i), step, rows, section, sink, TWO_POLE_LOWPASS);
  }
}
