/** Ready-cut windows keep no times. This puts those of each file back on one clock. */
import type { Chunk } from './dataset.js';

/** Fewer rows than this can be the same by chance. */
const LEAST_SHARED_ROWS = 4;

/** The rows from the start of one window to that of the next, which is all of them unless they overlap. */
function rowsBetween({ samples: first, times }: Chunk, { samples: second }: Chunk): number {
  const width = first.length / times.length;
  for (let rows = 1; rows <= times.length - LEAST_SHARED_ROWS; rows++) {
    const start = rows * width;
    let at = start;
    while (at < first.length && first[at] === second[at - start]) at++;
    if (at < first.length) continue;
    // A sensor at rest repeats itself without any overlap.
    const shared = first.subarray(start);
    return shared.some((value, i) => value !== shared[i % width]) ? rows : times.length;
  }
  return times.length;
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
