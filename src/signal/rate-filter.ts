/** The weights of a change of rate: a Kaiser-windowed sinc, which also stops aliasing. */
import { check, checkPositive } from './checks.js';

/** Periods of the slower rate on each side. With `BETA`, the band from 0.37 to 0.51 falls by 70 dB. */
const REACH = 16;
const BETA = 7;
const CUTOFF = 0.435;

/** Down to this step the rates differ by clock error alone, and aliases stay next to Nyquist. */
const SAME_RATE = 1.02;

const MOST_RATIO = 1000;

function bessel(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

export class RateFilter {
  /** Input rows for each output row. */
  readonly taps: number;
  private readonly step: number;
  /** Positions are rounded to this many a row. Both counts have many divisors, so usual ratios are exact. */
  private readonly phases: number;
  private readonly weights: (Float64Array | undefined)[] = [];

  constructor(fromHz: number, toHz: number) {
    checkPositive('fromHz', fromHz);
    checkPositive('toHz', toHz);
    this.step = fromHz / toHz;
    const near = Math.max(this.step, 1 / this.step) <= MOST_RATIO;
    check(near, 'toHz', `within ${MOST_RATIO} times ${fromHz} Hz`, toHz);
    this.taps = this.step === 1 ? 1 : 2 * Math.ceil(REACH * Math.max(1, this.step));
    this.phases = this.step > 8 ? 120 : 2520;
  }

  /** Output rows that fall within `rows` input rows, the first on the first. */
  rowsFrom(rows: number): number {
    return rows === 0 ? 0 : Math.floor((rows - 1) / this.step + 1e-6) + 1;
  }

  /** The first input row that an output row reads. Rows past either end repeat that end. */
  firstTap(row: number): number {
    return Math.floor(this.tick(row) / this.phases) - ((this.taps - 1) >> 1);
  }

  weightsOf(row: number): Float64Array {
    const phase = this.tick(row) % this.phases;
    return (this.weights[phase] ??= this.design(phase / this.phases));
  }

  private tick(row: number): number {
    return Math.round(row * this.step * this.phases);
  }

  private design(fraction: number): Float64Array {
    const { taps, step } = this;
    const cutoff = step > SAME_RATE ? CUTOFF / step : 0.5;
    const weights = Float64Array.from({ length: taps }, (_, tap) => {
      const distance = tap - ((taps - 1) >> 1) - fraction;
      const angle = 2 * Math.PI * cutoff * distance;
      const taper = bessel(BETA * Math.sqrt(1 - ((2 * distance) / taps) ** 2));
      return taper * (angle === 0 ? 1 : Math.sin(angle) / angle);
    });
    const sum = weights.reduce((a, b) => a + b);
    return weights.map((weight) => weight / sum);
  }
}
