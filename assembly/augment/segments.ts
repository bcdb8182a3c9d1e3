// Work on spans of rows. A span is two floats: its first row and its length.
import { at, clearRow, put } from '../nn/vector';
import { integerAt, scramble, streamOf, STRIDE, uniformAt } from '../random/bits';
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
    const spans = least == most ? most : least + integerAt(stream, 0, most - least + 1);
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
      const other = i == 0 ? y : y + 8 * integerAt(stream, 2 * i + 2, i + 1);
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

/** Row t of y from the kept rows either side of it, which `kept` numbers in rising order. @inline */
function bridge(
  y: usize,
  x: usize,
  kept: usize,
  ranks: usize,
  time: usize,
  row: usize,
  gap: usize,
  lanes: usize,
): void {
  for (let t: usize = 0; t < time; t++, y += row) {
    const span = kept + 8 * load<usize>(at(ranks, t));
    const before = load<usize>(span);
    const share = f32x4.mul(f32x4.splat(<f32>(<i32>(t - before))), v128.load32_splat(span, 4));
    const from = x + before * row;
    const to = x + load<usize>(span, 8) * row;
    put(y, 0, lanes, lerp(v128.load(from), v128.load(to), share));
    if (gap != 0) v128.store(y + gap, lerp(v128.load(from + gap), v128.load(to + gap), share));
  }
}

/**
 * Keeps both ends and the rows whose score, as `drawUniform` would draw it, is below `keep`, and joins
 * them with straight lines. `scratch` holds 3 time + 2 floats.
 */
export function bridgeRows(
  y: usize,
  x: usize,
  key: u32,
  first: usize,
  keep: f32,
  scratch: usize,
  count: usize,
  time: usize,
  channels: usize,
): void {
  const row = channels << 2;
  // Each kept row is its number, and one over the distance to the next.
  const kept = at(scratch, time);
  const limit = <u64>(<i32>ceil(keep * 16777216));
  for (let window = first; window != first + count; window++, x += time * row, y += time * row) {
    let stream = streamOf(key, window);
    let rank: usize = 0;
    store<usize>(kept, 0);
    store<usize>(scratch, 0);
    // Found without branches, which random rows would mispredict.
    for (let t: usize = 1; t < time; t++) {
      stream += STRIDE;
      store<usize>(kept + 8 * rank, t, 8);
      rank += (<usize>(scramble(stream) >> 40 < limit)) | (<usize>(t + 1 == time));
      store<usize>(at(scratch, t), rank);
    }
    store<usize>(kept + 8 * rank, time - 1, 8);
    for (let span = kept; span <= kept + 8 * rank; span += 8) {
      store<f32>(span, 1 / <f32>max(<i32>(load<usize>(span, 8) - load<usize>(span)), 1), 4);
    }
    if (channels == 6) {
      bridge(y, x, kept, scratch, time, 24, 8, 4);
      continue;
    }
    for (let column: usize = 0; column < channels; column += 8) {
      const left = vectorAt(column, channels);
      const gap = vectorAt(column + 4, channels) - left;
      bridge(y + left, x + left, kept, scratch, time, row, gap, channels);
    }
  }
}
