/**
 * Changes the rate of a regular stream, chunk by chunk, with no aliasing and no shift in time. It
 * loads no kernel, so that the device runtime can use it and stay small.
 */
import { check, checkWhole } from './checks.js';
import { RateFilter } from './rate-filter.js';

export class RateChanger {
  private readonly filter: RateFilter;
  /** Input rows from `firstHeld` up to `received`. */
  private held = new Float32Array(0);
  private output = new Float32Array(0);
  private firstHeld = 0;
  private received = 0;
  private nextRow = 0;

  constructor(
    private readonly channels: number,
    fromHz: number,
    toHz: number,
  ) {
    checkWhole('channels', channels, 1);
    this.filter = new RateFilter(fromHz, toHz);
  }

  /** Drops what is held back. The next sample starts a new stream. */
  reset(): void {
    this.firstHeld = this.received = this.nextRow = 0;
  }

  /**
   * Takes interleaved rows and gives those of the new rate that are complete, which trail by 16
   * periods of the slower rate. Row k lies k / toHz after the first sample. The next call overwrites
   * the result.
   */
  push(samples: ArrayLike<number>): Float32Array {
    const { channels, filter } = this;
    check(samples.length % channels === 0, 'samples', `whole rows of ${channels}`, samples);
    const used = (this.received - this.firstHeld) * channels;
    if (used + samples.length > this.held.length) {
      const larger = new Float32Array(used + samples.length + filter.taps * channels);
      larger.set(this.held.subarray(0, used));
      this.held = larger;
    }
    this.held.set(samples, used);
    this.received += samples.length / channels;

    let end = this.nextRow;
    while (filter.firstTap(end) + filter.taps <= this.received) end++;
    const rows = this.emit(end);
    const spent = Math.max(0, filter.firstTap(end) - this.firstHeld);
    this.held.copyWithin(0, spent * channels, used + samples.length);
    this.firstHeld += spent;
    return rows;
  }

  /** Ends the stream: gives the rows up to the time of the last sample, and resets. */
  flush(): Float32Array {
    const rows = this.emit(this.filter.rowsFrom(this.received));
    this.reset();
    return rows;
  }

  private emit(end: number): Float32Array {
    const { channels, filter, held } = this;
    const size = (end - this.nextRow) * channels;
    if (size > this.output.length) this.output = new Float32Array(size);
    const { output } = this;
    const last = this.received - 1 - this.firstHeld;
    for (let at = 0; this.nextRow < end; this.nextRow++) {
      const weights = filter.weightsOf(this.nextRow);
      const first = filter.firstTap(this.nextRow) - this.firstHeld;
      const inside = first >= 0 && first + weights.length - 1 <= last;
      let channel = 0;
      // Three sums at once do not wait on each other, and share the reading of each weight.
      for (; inside && channel + 3 <= channels; channel += 3) {
        let x = 0;
        let y = 0;
        let z = 0;
        for (let tap = 0, from = first * channels + channel; tap < weights.length; tap++) {
          const weight = weights[tap];
          x += weight * held[from];
          y += weight * held[from + 1];
          z += weight * held[from + 2];
          from += channels;
        }
        output[at++] = x;
        output[at++] = y;
        output[at++] = z;
      }
      for (; channel < channels; channel++) {
        let sum = 0;
        for (let tap = 0; tap < weights.length; tap++) {
          const row = inside ? first + tap : Math.min(Math.max(first + tap, 0), last);
          sum += weights[tap] * held[row * channels + channel];
        }
        output[at++] = sum;
      }
    }
    return output.subarray(0, size);
  }
}
