/**
 * Runs a model's filter. Training, `predict` and the device all come through here, in float64 and
 * with no kernel module, so that the runtime stays small.
 */
import type { ModelFilter } from './preprocessing.js';

export class RunningFilter {
  /** Two delays for each section of each channel, in transposed direct form II. */
  private readonly delays: Float64Array;
  private started = false;

  constructor(
    private readonly filter: ModelFilter,
    private readonly channels: number,
  ) {
    this.delays = new Float64Array(2 * channels * filter.sections.length);
  }

  /** The next sample starts a new stretch. */
  reset(): void {
    this.started = false;
  }

  /** Filters, in place, the interleaved rows from the index `from` to `to`. */
  apply(samples: Float32Array, from = 0, to = samples.length): void {
    const { delays, channels } = this;
    for (let row = from; row < to; row += channels) {
      for (let channel = 0, at = 0; channel < channels; channel++) {
        let x = samples[row + channel];
        for (const section of this.filter.sections) {
          const [b0, b1, b2, , a1, a2] = section;
          const y = this.started ? b0 * x + delays[at] : (x * (b0 + b1 + b2)) / (1 + a1 + a2);
          const second = b2 * x - a2 * y;
          delays[at] = b1 * x - a1 * y + (this.started ? delays[at + 1] : second);
          delays[at + 1] = second;
          at += 2;
          x = y;
        }
        samples[row + channel] = x;
      }
      this.started = true;
    }
  }
}
