/**
 * Puts samples with irregular timestamps on a regular grid by linear interpolation, chunk by chunk.
 * It loads no kernel, so that the device runtime can use it and stay small.
 *
 * It bridges every gap, so split a recording at its gaps first. It does not filter: regrid near the
 * recording's own rate, then lower the rate with a `RateChanger`.
 */
import { check, checkPositive, checkWhole } from './checks.js';

/** A grid point this share of a period after a sample counts as reached: timestamps are rounded. */
export const GRID_TOLERANCE = 1e-3;

/** A gibibyte of output from one push means a wrong timestamp. */
const MOST_VALUES = 2 ** 28;

export class Regridder {
  private readonly previous: Float64Array;
  private output = new Float32Array(0);
  private origin = 0;
  private previousTime = -Infinity;
  private nextRow = 0;

  constructor(
    private readonly channels: number,
    private readonly rateHz: number,
  ) {
    checkWhole('channels', channels, 1);
    checkPositive('rateHz', rateHz);
    this.previous = new Float64Array(channels);
  }

  /** The next sample starts a new grid. */
  reset(): void {
    this.previousTime = -Infinity;
    this.nextRow = 0;
  }

  /**
   * Takes interleaved rows with their rising times in seconds, and gives the grid's rows that they
   * reach. Row k lies k / rateHz after the first sample. The next push overwrites the result.
   */
  push(samples: ArrayLike<number>, times: ArrayLike<number>): Float32Array {
    const { channels, rateHz, previous } = this;
    const count = times.length;
    check(samples.length === count * channels, 'samples', `${channels} values a time`, samples);
    if (count === 0) return this.output.subarray(0, 0);
    checkTimes(times, this.previousTime);
    const origin = this.nextRow === 0 ? times[0] : this.origin;
    const lastRow = Math.floor((times[count - 1] - origin) * rateHz + GRID_TOLERANCE);
    const size = (lastRow + 1 - this.nextRow) * channels;
    check(size <= MOST_VALUES, 'times', 'free of long gaps', times[count - 1]);
    if (size > this.output.length) this.output = new Float32Array(size);

    const { output } = this;
    let row = this.nextRow;
    let before = (this.previousTime - origin) * rateHz;
    for (let i = 0, at = 0; i < count; i++) {
      const here = (times[i] - origin) * rateHz;
      for (; row <= here + GRID_TOLERANCE; row++) {
        const back = row < here ? (here - row) / (here - before) : 0;
        for (let channel = 0; channel < channels; channel++) {
          const value = samples[i * channels + channel];
          output[at++] = back > 0 ? value + back * (previous[channel] - value) : value;
        }
      }
      for (let channel = 0; channel < channels; channel++) {
        previous[channel] = samples[i * channels + channel];
      }
      before = here;
    }
    this.origin = origin;
    this.previousTime = times[count - 1];
    this.nextRow = row;
    return output.subarray(0, size);
  }
}

export function checkTimes(times: ArrayLike<number>, previous = -Infinity): void {
  for (let i = 0; i < times.length; previous = times[i++]) {
    if (times[i] > previous && times[i] < Infinity) continue;
    check(false, `times[${i}]`, `a finite number above ${previous}`, times[i]);
  }
}
