/**
 * Filters a stream, forward only. Training, `predict` and the device all come through here, in
 * float64 and with no kernel module, so that the runtime stays small.
 */
import { biquadForm, butterworth, type FilterDesign } from './butterworth.js';
import { check, checkPositive, checkWhole } from './checks.js';

/** Runs second-order sections `[b0, b1, b2, 1, a1, a2]`, the rows of SciPy's `sos`. */
export class RunningFilter {
  private readonly coefficients: Float64Array;
  /** Two delays for each section of each channel, in transposed direct form II. */
  private readonly delays: Float64Array;
  private started = false;

  /** If `steady`, a stretch starts as if its first row had always held, and otherwise from rest. */
  constructor(
    { sections }: { readonly sections: readonly (readonly number[])[] },
    private readonly channels: number,
    private readonly steady = true,
  ) {
    this.coefficients = Float64Array.from(sections.flat());
    this.delays = new Float64Array(2 * channels * sections.length);
  }

  /** The next sample starts a new stretch. */
  reset(): void {
    this.started = false;
    this.delays.fill(0);
  }

  /** Filters, in place, the interleaved rows from the index `from` to `to`. */
  apply(samples: Float32Array, from = 0, to = samples.length): void {
    const { coefficients: c, delays, channels } = this;
    for (let row = from; row < to; row += channels) {
      const settling = this.steady && !this.started;
      for (let channel = 0, at = 0; channel < channels; channel++) {
        let x = samples[row + channel];
        for (let i = 0; i < c.length; i += 6, at += 2) {
          const y = settling
            ? (x * (c[i] + c[i + 1] + c[i + 2])) / (1 + c[i + 4] + c[i + 5])
            : c[i] * x + delays[at];
          const second = c[i + 2] * x - c[i + 5] * y;
          delays[at] = c[i + 1] * x - c[i + 4] * y + (settling ? second : delays[at + 1]);
          delays[at + 1] = second;
          x = y;
        }
        samples[row + channel] = x;
      }
      this.started = true;
    }
  }
}

export type CausalFilterOptions = FilterDesign & {
  rateHz: number;
  /** Values in a row. */
  channelCount: number;
  /** `steady` (default) starts as if the first row had always held; `zero` starts from rest. */
  start?: 'steady' | 'zero';
};

/** A Butterworth filter for a stream. Any split into chunks gives the same bytes as the whole. */
export class CausalFilter {
  /** The design as SciPy's second-order sections, `[b0, b1, b2, 1, a1, a2]`. */
  readonly sections: number[][];
  private readonly channelCount: number;
  private readonly running: RunningFilter;

  constructor(options: CausalFilterOptions) {
    const { rateHz, channelCount, start = 'steady' } = options;
    checkPositive('rateHz', rateHz);
    checkWhole('channelCount', channelCount, 1);
    check(start === 'steady' || start === 'zero', 'start', 'steady or zero', start);
    this.sections = butterworth(options, rateHz).map(biquadForm);
    this.channelCount = channelCount;
    this.running = new RunningFilter(this, channelCount, start === 'steady');
  }

  /** The next row starts a new stream. */
  reset(): void {
    this.running.reset();
  }

  /** Filters interleaved rows into a new array. */
  push(samples: Float32Array): Float32Array {
    const { channelCount } = this;
    const whole = samples instanceof Float32Array && samples.length % channelCount === 0;
    check(whole, 'samples', `a Float32Array of whole rows of ${channelCount}`, samples);
    const result = samples.slice();
    this.running.apply(result);
    return result;
  }
}
