// The feature transforms over many windows. A window's features start `yStride` floats after the last one's.
import { rocket } from '../features/rocket';
import { summarize } from '../features/summary';
import { at } from '../nn/vector';

export function summarizeWindows(
  from: usize,
  to: usize,
  scratch: usize,
  y: usize,
  yStride: usize,
  x: usize,
  table: usize,
  time: usize,
  series: usize,
  bands: usize,
  pairs: usize,
): void {
  for (let i = from; i < to; i++)
    summarize(at(y, i * yStride), at(x, i * time * series), scratch, table, time, series, bands, pairs);
}

export function rocketWindows(
  from: usize,
  to: usize,
  scratch: usize,
  y: usize,
  yStride: usize,
  x: usize,
  dilations: usize,
  mask: usize,
  biases: usize,
  time: usize,
  channels: usize,
  dilationCount: usize,
): void {
  for (let i = from; i < to; i++) {
    const window = at(x, i * time * channels);
    rocket(at(y, i * yStride), window, scratch, dilations, mask, biases, time, channels, dilationCount);
  }
}
