// Time maps: for each row of the output, the position in the input that it is read from.
import { addProduct, at } from '../nn/vector';
import { integerAt, streamOf, uniformAt } from '../random/bits';
import { paddedTime } from '../signal/interpolate';
import { splineSlopes } from '../signal/spline';
import {
  cubeTerm,
  firstDifference,
  knotsPerRow,
  pieceEnd,
  secondDifference,
  squareTerm,
  thirdDifference,
  valueAt,
  walkEnd,
} from './cubic';

/** A start and a speed for each window. Below speed 1 the span read lies anywhere in the window. */
export function drawSpeeds(
  y: usize,
  key: u32,
  first: usize,
  count: usize,
  time: usize,
  least: f32,
  most: f32,
): void {
  for (let window = first; window != first + count; window++, y += 8) {
    const stream = streamOf(key, window);
    const speed = least + (most - least) * uniformAt(stream, 0);
    store<f32>(y, <f32>(<i32>time - 1) * max<f32>(1 - speed, 0) * uniformAt(stream, 1));
    store<f32>(y, speed, 4);
  }
}

/**
 * The start and speed of inserting points in each gap, then keeping one and skipping some, over and
 * over. With `inserted` 0, the two counts are drawn from (1, 0), (2, 1) and (3, 2).
 */
export function drawSteps(
  y: usize,
  key: u32,
  first: usize,
  count: usize,
  time: usize,
  inserted: i32,
  skipped: i32,
): void {
  for (let window = first; window != first + count; window++, y += 8) {
    const stream = streamOf(key, window);
    const up = inserted > 0 ? inserted + 1 : 2 + <i32>integerAt(stream, 0, 3);
    const down = inserted > 0 ? skipped + 1 : up - 1;
    const latest = max(up * (<i32>time - 1) + 1 - <i32>time * down, 0);
    store<f32>(y, <f32>(<i32>integerAt(stream, 1, latest + 1)) / <f32>up);
    store<f32>(y, <f32>down / <f32>up, 4);
  }
}

/** y `[count, paddedTime]` = start + t speed. */
export function rampPositions(y: usize, ramps: usize, count: usize, time: usize): void {
  for (; count > 0; count--, ramps += 8) {
    const start = v128.load32_splat(ramps);
    const speed = v128.load32_splat(ramps, 4);
    let steps = f32x4(0, 1, 2, 3);
    for (const end = at(y, paddedTime(time)); y < end; y += 16) {
      v128.store(y, addProduct(start, steps, speed));
      steps = f32x4.add(steps, f32x4.splat(4));
    }
  }
}

/** Time may crawl but never stops or runs backwards. */
const SLOWEST: f32 = 0.05;

/** `clocks` `[time, 4]`: the running sums of four speed curves. */
function integrateSpeeds(clocks: usize, splines: usize, knots: usize, time: usize): void {
  const pace = knotsPerRow(knots, time);
  const h = f32x4.splat(<f32>pace);
  const slowest = f32x4.splat(SLOWEST);
  let clock = f32x4.splat(0);
  for (let piece: usize = 0, t: usize = 0; piece + 1 < knots; piece++, splines += 32) {
    const value = v128.load(splines);
    const slope = v128.load(splines, 16);
    const rise = f32x4.sub(v128.load(splines, 32), value);
    const cube = cubeTerm(rise, slope, v128.load(splines, 48));
    const square = squareTerm(rise, slope, cube);
    const third = thirdDifference(cube, h);
    for (const end = pieceEnd(piece, knots, time); t < end; t = walkEnd(t, end)) {
      const u = f32x4.splat(<f32>(<f64>(<i32>t) * pace - <f64>(<i32>piece)));
      let speed = valueAt(value, slope, square, cube, u);
      let first = firstDifference(slope, square, cube, u, h);
      let second = secondDifference(square, cube, u, h);
      for (
        let to = at(clocks, 4 * t), stop = at(clocks, 4 * walkEnd(t, end));
        to < stop;
        to += 16
      ) {
        clock = f32x4.add(clock, f32x4.pmax(speed, slowest));
        v128.store(to, clock);
        speed = f32x4.add(speed, first);
        first = f32x4.add(first, second);
        second = f32x4.add(second, third);
      }
    }
  }
}

/**
 * y `[curves, paddedTime]`, with `curves` rounded up to 4: splines through `speeds` `[curves, knots]`,
 * integrated and scaled to span the window. Four curves share a vector, which makes the running sum
 * one addition. `scratch` holds 4 paddedTime + 12 knots floats.
 */
export function warpPositions(
  y: usize,
  speeds: usize,
  system: usize,
  scratch: usize,
  knots: usize,
  curves: usize,
  time: usize,
): void {
  const length = paddedTime(time) << 2;
  const values = scratch + 4 * length;
  const splines = at(values, 4 * knots);
  for (let curve: usize = 0; curve < curves; curve += 4, y += 4 * length) {
    for (let lane: usize = 0; lane < 4; lane++) {
      const from = at(speeds, min(curve + lane, curves - 1) * knots);
      for (let k: usize = 0; k < knots; k++)
        store<f32>(at(values, 4 * k + lane), load<f32>(at(from, k)));
    }
    splineSlopes(splines, values, system, 1, knots, 4);
    integrateSpeeds(scratch, splines, knots, time);

    const zero = v128.load(scratch);
    const span = f32x4.sub(v128.load(at(scratch, 4 * (time - 1))), zero);
    const scale = f32x4.div(
      f32x4.splat(<f32>(<i32>time - 1)),
      f32x4.pmax(span, f32x4.splat(SLOWEST)),
    );
    for (let to = y, from = scratch; to < y + length; to += 16, from += 64) {
      const a = f32x4.mul(f32x4.sub(v128.load(from), zero), scale);
      const b = f32x4.mul(f32x4.sub(v128.load(from, 16), zero), scale);
      const c = f32x4.mul(f32x4.sub(v128.load(from, 32), zero), scale);
      const d = f32x4.mul(f32x4.sub(v128.load(from, 48), zero), scale);
      const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
      const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
      const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
      const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
      v128.store(to, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
      v128.store(to + length, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
      v128.store(to + 2 * length, v128.shuffle<f64>(highAb, highCd, 0, 2));
      v128.store(to + 3 * length, v128.shuffle<f64>(highAb, highCd, 1, 3));
    }
  }
}
