/**
 * Finds the overlap of ready-cut windows. They keep no times, so it shows only as the same rows in both.
 * A sensor at rest repeats itself with no overlap, so rows that do not move are no evidence.
 */
import type { WindowSource } from '../signal/windows.js';

/** Fewer rows than this can be the same by chance. */
const LEAST_SHARED_ROWS = 4;

function moves(rows: Float32Array, width: number): boolean {
  return rows.some((value, i) => value !== rows[i % width]);
}

/** How many of the last rows of one window are the first rows of the next. A copy does not follow its original. */
export function sharedRows(first: Float32Array, next: Float32Array, width: number): number {
  for (let start = width; start <= first.length - LEAST_SHARED_ROWS * width; start += width) {
    let at = start;
    while (at < first.length && first[at] === next[at - start]) at++;
    if (at < first.length) continue;
    return moves(first.subarray(start), width) ? (first.length - start) / width : 0;
  }
  return 0;
}

/**
 * For windows in any order, where comparing every pair would take too long: whether the window that
 * starts at a row holds the first or the last two rows of any in the set. It guards against leaks, so
 * it takes less evidence than `sharedRows`.
 */
export function overlapsAnyOf({
  samples,
  channels,
  starts,
  length,
}: WindowSource): (start: number) => boolean {
  const width = channels.length;
  const pairAt = (row: number): Float32Array => samples.subarray(row * width, (row + 2) * width);
  const hashAt = (row: number): number => {
    let sum = 0;
    for (let i = 0, at = row * width; i < width; i++, at++)
      sum += samples[at] * Math.sqrt(2 * i + 2) + samples[at + width] * Math.cbrt(2 * i + 3);
    return sum;
  };
  const ends = [...starts].flatMap((start) => [start, start + length - 2]);
  const hashes = new Set(ends.filter((row) => moves(pairAt(row), width)).map(hashAt));
  return (start) => {
    for (let row = start; row < start + length - 1; row++) if (hashes.has(hashAt(row))) return true;
    return false;
  };
}
