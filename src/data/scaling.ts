/** Each channel's mean and spread, from the rows that a set's windows cover and no others. */
import type { Scaling } from '../signal/batch.js';
import { triadsOf } from '../signal/channels.js';
import type { WindowSource } from '../signal/windows.js';
import { isAcceleration, STANDARD_GRAVITY } from './units.js';

/** Below this share of its size, a channel's spread is rounding, which must not be magnified. */
const CONSTANT = 1e-6;

/**
 * No axis counts as spreading less than this share of its triad's widest. A rotation moves values between
 * axes, and scaling a quiet axis by its own spread would blow up what arrives there.
 */
const LEAST_AXIS_SHARE = 0.2;

export class Moments {
  count = 0;
  private readonly origin: Float64Array;
  private readonly sums: Float64Array;
  private readonly squares: Float64Array;

  constructor(private readonly width: number) {
    [this.origin, this.sums, this.squares] = [0, 1, 2].map(() => new Float64Array(width));
  }

  add(rows: Float32Array): void {
    const { width, origin, sums, squares } = this;
    // Sums about the first row keep their precision when the mean is far larger than the spread.
    if (this.count === 0) origin.set(rows.subarray(0, width));
    for (let c = 0; c < width; c++) {
      let [sum, square] = [0, 0];
      for (let at = c; at < rows.length; at += width) {
        const value = rows[at] - origin[c];
        sum += value;
        square += value * value;
      }
      sums[c] += sum;
      squares[c] += square;
    }
    this.count += rows.length / width;
  }

  result(): Scaling {
    const count = Math.max(1, this.count);
    const shifts = Array.from(this.sums, (sum) => sum / count);
    return {
      mean: shifts.map((shift, c) => shift + this.origin[c]),
      std: shifts.map((shift, c) => Math.sqrt(Math.max(0, this.squares[c] / count - shift ** 2))),
    };
  }
}

export function momentsOf(rows: Float32Array, width: number): Scaling {
  const moments = new Moments(width);
  moments.add(rows);
  return moments.result();
}

export function fitScaling({ samples, channels, starts, length }: WindowSource): Scaling {
  const width = channels.length;
  const moments = new Moments(width);
  let covered = 0;
  for (const start of starts.slice().sort()) {
    moments.add(samples.subarray(Math.max(start, covered) * width, (start + length) * width));
    covered = start + length;
  }
  const { mean, std: own } = moments.result();
  const std = [...own];
  for (const { columns } of triadsOf(channels)) {
    const least = LEAST_AXIS_SHARE * Math.max(...columns.map((column) => own[column]));
    for (const column of columns) std[column] = Math.max(own[column], least);
  }
  return {
    mean,
    std: std.map((value, c) => (value > CONSTANT * Math.max(1, Math.abs(mean[c])) ? value : 1)),
  };
}

/** No statistics: acceleration in g, and the other channels as they are. */
export function scalingToG({ channels }: WindowSource): Scaling {
  return {
    mean: channels.map(() => 0),
    std: channels.map(({ sensor, unit }) =>
      unit && isAcceleration(sensor) ? STANDARD_GRAVITY : 1,
    ),
  };
}
