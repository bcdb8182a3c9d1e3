/**
 * Samples on disk, so that a week of them takes little memory and any part can be read at once. The
 * two files lose their names as soon as they are open: nothing is left behind, however the process ends.
 */
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { firstWhere, type TimeRange } from '../intervals.js';

/** Plain data, which a worker thread can use too. */
export interface Spool {
  /** File descriptors. Both files have an entry for each row. */
  readonly times: number;
  readonly samples: number;
  readonly width: number;
}

/** A recording in blocks of consecutive rows, with no gap inside any. Each array has an entry for each block. */
export interface Blocks {
  /** The times of its first and last rows. */
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** Where its rows begin in the spool, and how many they are. */
  readonly firstRows: Float64Array;
  readonly rows: Float64Array;
  /** `[block, channel, 2]`: the lowest and the highest value. */
  readonly extremes: Float32Array;
}

export interface Rows {
  readonly times: Float64Array;
  /** `[row, channel]`. */
  readonly samples: Float32Array;
}

function openNameless(): number {
  const path = join(tmpdir(), `imukit-label-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}

export function openSpool(width: number): Spool {
  return { times: openNameless(), samples: openNameless(), width };
}

export function closeSpool({ times, samples }: Spool): void {
  closeSync(times);
  closeSync(samples);
}

export function appendRows(spool: Spool, rows: Rows): void {
  try {
    for (const name of ['times', 'samples'] as const) {
      const values = rows[name];
      for (let done = 0; done < values.byteLength;) done += writeSync(spool[name], values, done);
    }
  } catch (cause) {
    throw new Error(
      `The samples cannot be kept in ${tmpdir()}: ${(cause as Error).message}. Set TMPDIR to a folder with more room.`,
      { cause },
    );
  }
}

/** From the last block that starts before the range to the first that ends after it, which is included. */
export function blocksAround(
  { starts, ends }: Blocks,
  range: TimeRange,
): [from: number, to: number] {
  const count = starts.length;
  return [
    Math.max(0, firstWhere(count, (block) => starts[block] >= range.start) - 1),
    Math.min(count, firstWhere(count, (block) => ends[block] > range.end) + 1),
  ];
}

/** The rows in the range, and the one on each side of it. */
export function readRows(spool: Spool, blocks: Blocks, range: TimeRange): Rows {
  const { firstRows, rows } = blocks;
  const { width } = spool;
  const [from, to] = blocksAround(blocks, range);
  const total = rows.subarray(from, to).reduce((sum, count) => sum + count, 0);
  const [times, samples] = [new Float64Array(total), new Float32Array(total * width)];
  for (let block = from, done = 0; block < to;) {
    const first = firstRows[block];
    let count = 0;
    while (block < to && firstRows[block] === first + count) count += rows[block++];
    readSync(spool.times, times, 8 * done, 8 * count, 8 * first);
    readSync(spool.samples, samples, 4 * width * done, 4 * width * count, 4 * width * first);
    done += count;
  }
  const first = Math.max(0, firstWhere(total, (row) => times[row] >= range.start) - 1);
  const last = firstWhere(total, (row) => times[row] > range.end) + 1;
  return {
    times: times.subarray(first, last),
    samples: samples.subarray(first * width, last * width),
  };
}
