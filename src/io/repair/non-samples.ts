/** Rows of a table that are no samples of their own: repeats, halves of a sample, and zero filler. */
import { type Rows, withoutRows } from '../../data/rows.js';
import { isInertial } from '../../data/units.js';
import type { Channel } from '../../signal/channels.js';
import { repeatedRows } from '../../signal/repeats.js';
import type { Report } from './order.js';

/** A falling sensor can read zero on every axis, but not this many times in a row. */
const LEAST_FILLER_ROWS = 3;

/** Whether one row has a value that the other lacks, and none that differs. */
function complements(samples: Float32Array, width: number, a: number, b: number): boolean {
  let completes = false;
  for (let c = 0; c < width; c++) {
    const [first, second] = [samples[a * width + c], samples[b * width + c]];
    if (Math.abs(first - second) > 0) return false;
    completes ||= Number.isNaN(first) !== Number.isNaN(second);
  }
  return completes;
}

export class NonSamples {
  private readonly width: number;
  /** The columns of motion. None if no sensor feels gravity, since zero is then a true reading. */
  private readonly motion: number[];
  /** How many rows of zeros the rows so far ended in. */
  private zeros = 0;
  /** How many samples the last timestamp had. */
  private tiedBefore = 0;

  constructor(
    channels: readonly Channel[],
    private readonly report: Report,
  ) {
    const gravity = channels.some(({ sensor }) => sensor === 'acc');
    this.width = channels.length;
    this.motion = channels.flatMap(({ sensor }, c) => (gravity && isInertial(sensor) ? [c] : []));
  }

  /** Drops the runs of rows in which all motion is exactly 0. `ahead` are the rows after these. */
  withoutFiller(rows: Rows, ahead: Rows): Rows {
    const { samples, times } = rows;
    const { width, motion } = this;
    if (motion.length === 0) return rows;
    let dropped: Uint8Array | undefined;
    let before = this.zeros;
    this.zeros = 0;
    for (let row = 0, first = motion[0]; row < times.length; row++, before = 0) {
      if (samples[row * width + first] !== 0) continue;
      const end = this.endOfZeros(samples, row);
      let length = before + end - row;
      if (end === times.length) length = (this.zeros = length) + this.endOfZeros(ahead.samples, 0);
      if (end > row && length >= LEAST_FILLER_ROWS) {
        (dropped ??= new Uint8Array(times.length)).fill(1, row, end);
        this.report('filler', end - row);
      }
      row = end;
    }
    return dropped ? withoutRows(rows, dropped) : rows;
  }

  /** Of sorted rows that share a time, merges those that hold other sensors and drops the repeats. */
  withoutRepeats(rows: Rows): Rows {
    const merged = this.merge(rows);
    const { times, samples } = merged;
    const { width } = this;
    const dropped = new Uint8Array(times.length);
    for (let from = 0, to = 1; from < times.length; from = to++) {
      while (times[to] === times[from]) to++;
      const repeats =
        to - from > 1
          ? repeatedRows(samples.subarray(from * width, to * width), width, this.tiedBefore)
          : undefined;
      for (const row of repeats ?? []) dropped[from + row] = 1;
      this.tiedBefore = to - from - (repeats?.length ?? 0);
    }
    const kept = withoutRows(merged, dropped);
    this.report('repeated', times.length - kept.times.length);
    return kept;
  }

  private merge(rows: Rows): Rows {
    const { times, samples } = rows;
    const { width } = this;
    const dropped = new Uint8Array(times.length);
    for (let row = 1, kept = 0; row < times.length; row++) {
      if (times[row] !== times[kept] || !complements(samples, width, kept, row)) {
        kept = row;
        continue;
      }
      dropped[row] = 1;
      for (let c = 0; c < width; c++) {
        if (Number.isNaN(samples[kept * width + c]))
          samples[kept * width + c] = samples[row * width + c];
      }
    }
    const kept = withoutRows(rows, dropped);
    this.report('merged', times.length - kept.times.length);
    return kept;
  }

  private endOfZeros(samples: Float32Array, row: number): number {
    const { width, motion } = this;
    for (; ; row++) for (const c of motion) if (samples[row * width + c] !== 0) return row;
  }
}
