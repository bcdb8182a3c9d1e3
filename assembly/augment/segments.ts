// Work on spans of rows. A span is two floats: its first row and its length.
import { at, clearRow, put } from '../nn/vector';
import { integerAt, streamOf, uniformAt } from '../random/bits';
import { lerp } from '../signal/interpolate';
import { copyValues, loadWhole, vectorAt } from '../signal/rows';

/** @inline */
function storeWhole(pointer: usize, value: usize): void {
  store<f32>(pointer, <f32>(<i32>value));
}

/** Span starts that leave each of `spans` spans `minLength` rows or more. */
function drawCuts(y: usize, stream: u64, spans: usize, time: usize, minLength: usize): void {
  storeWhole(y, 0);
  for (let i: usize = 1; i < spans; i++) {
    const cut = integerAt(stream, 2 * i + 1, time - spans * minLength + 1);
    let place = y + 8 * i;
    for (; loadWhole(place - 8) > cut; place -= 8) store<f32>(place, load<f32>(place - 8));
    storeWhole(place, cut);
  }
  for (let i: usize = 1; i < spans; i++)
    storeWhole(y + 8 * i, loadWhole(y + 8 * i) + i * minLength);
}

/**
 * Cuts each window into `least` to `most` spans, of equal length if `minLength` is 0, and shuffles
 * them. Every window gets `most` spans, the spare ones empty.
 */
export function drawSegments(
  y: usize,
  key: u32,
  first: usize,
  count: usize,
  time: usize,
  least: usize,
  most: usize,
  minLength: usize,
): void {
  for (let window = first; window != first + count; window++, y += 8 * most) {
    const stream = streamOf(key, window);
    const spans = least + integerAt(stream, 0, most - least + 1);
    if (minLength > 0) {
      drawCuts(y, stream, spans, time, minLength);
    } else {
      const length = <f64>(<i32>time) / <f64>(<i32>spans);
      // The small addend keeps a whole quotient from rounding down.
      for (let i: usize = 0; i < spans; i++)
        store<f32>(y + 8 * i, <f32>floor(<f64>(<i32>i) * length + 1e-6));
    }
    for (let i: usize = 0; i < spans; i++) {
      const span = y + 8 * i;
      const start = load<f32>(span);
      const end = i + 1 < spans ? load<f32>(span, 8) : <f32>(<i32>time);
      const other = y + 8 * integerAt(stream, 2 * i + 2, i + 1);
      store<f32>(span, load<f32>(other));
      store<f32>(span, load<f32>(other, 4), 4);
      store<f32>(other, start);
      store<f32>(other, end - start, 4);
    }
    for (let i = spans; i < most; i++) store<u64>(y + 8 * i, 0);
  }
}

/** Each window of y is its `spans` spans of x, end to end. */
export function copySegments(
  y: usize,
  x: usize,
  drawn: usize,
  spans: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  for (; count > 0; count--, x = at(x, time * channels)) {
    for (let i: usize = 0; i < spans; i++, drawn += 8) {
      const size = loadWhole(drawn + 4) * channels;
      copyValues(y, at(x, loadWhole(drawn) * channels), size);
      y = at(y, size);
    }
  }
}

/** One span a window, of `least` to `most` of its length. */
export function drawSpans(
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
    const fraction = min<f32>(least + (most - least) * uniformAt(stream, 0), 1);
    const length = <usize>nearest(fraction * <f32>(<i32>time));
    storeWhole(y, integerAt(stream, 1, time - length + 1));
    storeWhole(y + 4, length);
  }
}

/** In place. */
export function zeroSpans(
  y: usize,
  spans: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  for (; count > 0; count--, y = at(y, time * channels), spans += 8) {
    clearRow(at(y, loadWhole(spans) * channels), loadWhole(spans + 4) * channels);
  }
}

/**
 * In place: keeps both ends and the rows whose score, of `[count, time]`, is below `keep`, and joins
 * them with straight lines. `scratch` holds 2 time floats.
 */
export function bridgeRows(
  y: usize,
  scores: usize,
  keep: f32,
  scratch: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  const befores = at(scratch, time);
  for (; count > 0; count--, y += time * row, scores = at(scores, time)) {
    // Found without branches, which random rows would mispredict.
    for (let t: usize = 1, before: usize = 0, after = time - 1; t + 1 < time; t++) {
      const back = time - 1 - t;
      before += (t - before) & -(<usize>(load<f32>(at(scores, t)) < keep));
      after += (back - after) & -(<usize>(load<f32>(at(scores, back)) < keep));
      store<usize>(at(befores, t), before);
      store<usize>(at(scratch, back), after);
    }
    for (let t: usize = 1; t + 1 < time; t++) {
      const before = load<usize>(at(befores, t));
      const after = load<usize>(at(scratch, t));
      const share = f32x4.splat(
        <f32>(<i32>(t - before)) / <f32>((<i32>(after - before)) | (<i32>(after == before))),
      );
      for (let column: usize = 0; column < channels; column += 4) {
        const from = y + vectorAt(column, channels);
        const value = lerp(v128.load(from + before * row), v128.load(from + after * row), share);
        put(from + t * row, 0, channels, value);
      }
    }
  }
}
