/** Missing values. Short holes in motion are interpolated, slow channels hold, and nothing becomes 0. */
import { type Rows, withoutRows } from '../../data/rows.js';
import type { Report } from './order.js';

export class Filler {
  /** For each channel, its last real value and the time of it. */
  private readonly values: Float32Array;
  private readonly times: Float64Array;

  /** `vital` marks the channels without which a row is dropped. */
  constructor(
    private readonly vital: readonly boolean[],
    private readonly report: Report,
  ) {
    this.values = new Float32Array(vital.length).fill(NaN);
    this.times = new Float64Array(vital.length).fill(NaN);
  }

  /** Fills `rows` in place. `ahead` are the rows after them, which may hold the far side of a hole. */
  fill(rows: Rows, ahead: Rows, gapSeconds: number): Rows {
    const { samples, times } = rows;
    const width = this.vital.length;
    let at = 0;
    while (at < samples.length && !Number.isNaN(samples[at])) at++;
    if (at === samples.length) {
      this.values.set(samples.subarray(-width));
      this.times.fill(times[times.length - 1]);
      return rows;
    }
    const lost = new Uint8Array(times.length);
    const made = new Uint16Array(times.length);
    for (let c = 0; c < width; c++) this.fillChannel(c, rows, ahead, gapSeconds, lost, made);
    const kept = withoutRows(rows, lost);
    this.report(
      'filled',
      made.reduce((sum, count, row) => (lost[row] ? sum : sum + count), 0),
    );
    this.report('missing', times.length - kept.times.length);
    return kept;
  }

  private fillChannel(
    c: number,
    rows: Rows,
    ahead: Rows,
    gapSeconds: number,
    lost: Uint8Array,
    made: Uint16Array,
  ): void {
    const { samples, times } = rows;
    const width = this.vital.length;
    const count = times.length;
    const valueAt = (row: number): number =>
      row < count ? samples[row * width + c] : ahead.samples[(row - count) * width + c];
    for (let row = 0; row < count; row++) {
      if (!Number.isNaN(valueAt(row))) {
        this.values[c] = valueAt(row);
        this.times[c] = times[row];
        continue;
      }
      let next = row;
      while (Number.isNaN(valueAt(next))) next++;
      const [before, after] = [this.values[c], valueAt(next) ?? NaN];
      const span = (times[next] ?? ahead.times[next - count]) - this.times[c];
      const end = Math.min(next, count);
      if (!this.vital[c] && !(Number.isNaN(before) && Number.isNaN(after)))
        this.report('held', end - row);
      for (; row < end; row++) {
        if (!this.vital[c]) samples[row * width + c] = Number.isNaN(before) ? after : before;
        else if (span <= gapSeconds) {
          samples[row * width + c] =
            before + ((after - before) * (times[row] - this.times[c])) / span;
          made[row]++;
        } else lost[row] = 1;
      }
      row--;
    }
  }
}
