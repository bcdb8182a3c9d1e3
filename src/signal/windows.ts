/** Windows as positions in recordings, so that overlapping windows cost no copy of the data. */
import type { Batch } from './batch.js';
import type { Channel } from './channels.js';
import { check, checkPositive, checkWhole } from './checks.js';

export interface WindowSource {
  /** `[row, channel]`: every gap-free stretch of every recording, end to end. */
  readonly samples: Float32Array;
  readonly channels: readonly Channel[];
  readonly rateHz: number;
  /** Samples in a window. */
  readonly length: number;
  /** The first row of each window. */
  readonly starts: Uint32Array;
  /**
   * For each window, the row before which a transform that speeds motion up must stop reading: the
   * end of its stretch of one label, on its side of the split. Absent: the end of the window.
   */
  readonly limits?: Uint32Array;
}

export const LABEL_RULES = ['majority', 'last', 'pure'] as const;

/** A window takes its commonest label, that of its last sample, or one that all its samples share. */
export type LabelRule = (typeof LABEL_RULES)[number];

export interface SlidingOptions {
  /** The stretch: rows from `from` (default 0) up to `to`. */
  from?: number;
  to: number;
  length: number;
  hop: number;
}

/** The first row of every whole window of a stretch. */
export function slidingStarts({ from = 0, to, length, hop }: SlidingOptions): Uint32Array {
  checkWhole('from', from, 0);
  checkWhole('to', to, from);
  checkWhole('length', length, 1);
  checkWhole('hop', hop, 1);
  const starts = new Uint32Array(Math.max(0, Math.floor((to - from - length) / hop) + 1));
  for (let i = 0; i < starts.length; i++) starts[i] = from + i * hop;
  return starts;
}

/**
 * Each window's class from the class of each row, where -1 is none. Under `majority`, none counts
 * as a class and a tie goes to the class seen last. Under `pure`, a mixed window gets -1.
 */
export function labelWindows(
  rowLabels: ArrayLike<number>,
  starts: ArrayLike<number>,
  length: number,
  rule: LabelRule = 'majority',
): Int32Array {
  check(LABEL_RULES.includes(rule), 'rule', `one of ${LABEL_RULES.join(', ')}`, rule);
  checkStarts(starts, length, rowLabels.length);
  return Int32Array.from(starts, (start) => {
    const end = start + length;
    const last = rowLabels[end - 1];
    if (rule === 'last') return last;
    let row = start;
    while (row < end && rowLabels[row] === last) row++;
    if (row === end) return last;
    if (rule === 'pure') return -1;
    const counts = new Map<number, number>();
    let commonest = last;
    for (row = start; row < end; row++) {
      const count = (counts.get(rowLabels[row]) ?? 0) + 1;
      counts.set(rowLabels[row], count);
      if (count >= (counts.get(commonest) ?? 0)) commonest = rowLabels[row];
    }
    return commonest;
  });
}

function checkStarts(starts: ArrayLike<number>, length: number, rows: number): void {
  checkWhole('length', length, 1);
  for (let i = 0; i < starts.length; i++) {
    if (Number.isInteger(starts[i]) && starts[i] >= 0 && starts[i] + length <= rows) continue;
    check(false, `starts[${i}]`, `the first of ${length} rows among ${rows}`, starts[i]);
  }
}

export function checkSource(source: WindowSource): void {
  check(source?.samples instanceof Float32Array, 'samples', 'a Float32Array', source?.samples);
  const { samples, channels, starts, limits, length } = source;
  check(channels?.length > 0, 'channels', 'a list of one channel or more', channels);
  const rows = samples.length / channels.length;
  check(Number.isInteger(rows), 'samples', `whole rows of ${channels.length}`, samples);
  checkPositive('rateHz', source.rateHz);
  check(starts instanceof Uint32Array, 'starts', 'a Uint32Array', starts);
  checkStarts(starts, length, rows);
  if (limits === undefined) return;
  const within = (limit: number): boolean => limit <= rows;
  const fits = limits.length === starts.length && limits.every(within);
  check(fits, 'limits', `a row up to ${rows} for each window`, limits);
}

/** Copies the windows at `indices` (default: all) out of their recordings. */
export function gatherWindows(source: WindowSource, indices?: ArrayLike<number>): Batch {
  const { samples, channels, rateHz, length } = source;
  const starts = indices ? Array.from(indices, (index) => source.starts[index]) : source.starts;
  checkStarts(starts, length, samples.length / channels.length);
  const size = length * channels.length;
  const data = new Float32Array(starts.length * size);
  for (let i = 0; i < starts.length; i++) {
    const from = starts[i] * channels.length;
    data.set(samples.subarray(from, from + size), i * size);
  }
  return { data, shape: [starts.length, length, channels.length], rateHz, channels };
}

/** A view of one window's samples. */
export function windowAt(source: WindowSource, index: number): Float32Array {
  const [start, width] = [source.starts[index], source.channels.length];
  return source.samples.subarray(start * width, (start + source.length) * width);
}

export function windowsIn(source: WindowSource): Float32Array[] {
  return Array.from(source.starts, (_, index) => windowAt(source, index));
}
