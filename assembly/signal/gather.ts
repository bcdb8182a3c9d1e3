// Windows from anywhere in recordings that are far larger than the cache.
import { at } from '../nn/vector';
import { copyValues } from './rows';

/**
 * Copies the `count` windows of `size` values whose first rows `starts` lists. The result means
 * nothing: it only keeps the loads that fetch them from being optimised away.
 *
 * WebAssembly has no prefetch, so one word of each cache line is read first, from all the windows in
 * turn. Their misses then overlap, which halves the time on a large data set.
 */
export function gatherWindows(
  y: usize,
  samples: usize,
  starts: usize,
  count: usize,
  size: usize,
  channels: usize,
): i32 {
  let touched = 0;
  for (let line = samples; line < at(samples, size); line += 64) {
    for (let i: usize = 0; i < count; i++)
      touched |= load<i32>(at(line, load<usize>(at(starts, i)) * channels));
  }
  for (let i: usize = 0; i < count; i++) {
    copyValues(at(y, i * size), at(samples, load<usize>(at(starts, i)) * channels), size);
  }
  return touched;
}
