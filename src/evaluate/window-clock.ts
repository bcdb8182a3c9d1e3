/** Ready-cut windows keep no times. This puts those of each file back on one clock. */
import type { Chunk } from '../data/dataset.js';
import { sharedRows } from '../data/overlap.js';

/** The rows from the start of one window to that of the next, which is all of them unless they overlap. */
function rowsBetween({ samples, times }: Chunk, next: Chunk): number {
  return times.length - sharedRows(samples, next.samples, samples.length / times.length);
}

/** Each chunk is a window. Its start is in seconds from that of its file's first window. */
export function windowClock(): (window: Chunk) => number {
  let last: Chunk | undefined;
  let rows = 0;
  return (window) => {
    rows = last?.recording.name === window.recording.name ? rows + rowsBetween(last, window) : 0;
    last = window;
    return rows / window.rateHz;
  };
}
