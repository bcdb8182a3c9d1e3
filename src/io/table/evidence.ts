/** What a table's values show about a unit that it does not state, or about what they are. */
import { STANDARD_GRAVITY } from '../../data/units.js';
import { median } from '../../signal/rate.js';
import { NotARecording } from '../part/part.js';

/** Half a second to two seconds at usual rates: motion averages out, and the wearer seldom turns over. */
const BLOCK_ROWS = 50;
/** Gravity in each unit, and how far off it may be. Counts of 1,024 to a g cannot be told from mg. */
const GRAVITY_IN: [string, number, number, number][] = [
  ['g', 1, 0.7, 1.25],
  ['m/s²', STANDARD_GRAVITY, 0.6, 1.35],
  ['mg', 1000, 0.85, 1.1],
];
/** 2,000 deg/s, the widest range of common gyroscopes, is 35 rad/s. */
export const MAX_RADIANS_PER_SECOND = 40;
const MAX_DEGREES_PER_SECOND = 2300;

/** The length of the steady part of the triad that begins at `first`. */
function restingMagnitude(samples: Float32Array, width: number, first: number): number {
  const lengths: number[] = [];
  for (let start = 0; start < samples.length; start += BLOCK_ROWS * width) {
    let [x, y, z, count] = [0, 0, 0, 0];
    const end = Math.min(samples.length, start + BLOCK_ROWS * width);
    for (let at = start + first; at < end; at += width) {
      if (Number.isNaN(samples[at] + samples[at + 1] + samples[at + 2])) continue;
      x += samples[at];
      y += samples[at + 1];
      z += samples[at + 2];
      count++;
    }
    if (count > 0) lengths.push(Math.hypot(x, y, z) / count);
  }
  return median(lengths) ?? NaN;
}

/** The unit in which that steady part is the Earth's gravity, if there is one. */
export function restingUnit(
  samples: Float32Array,
  width: number,
  first: number,
): string | undefined {
  const resting = restingMagnitude(samples, width, first);
  const found = GRAVITY_IN.find(
    ([, size, low, high]) => resting > low * size && resting < high * size,
  );
  // Lively motion in m/s² with gravity removed can leave a mean near 1 by chance, but it is far wider.
  return found && percentile(samples, width, first, 0.5) < 2 * found[1] ? found[0] : undefined;
}

/** Of the largest of the three axes in each row. */
function percentile(samples: Float32Array, width: number, first: number, share: number): number {
  const sizes: number[] = [];
  for (let at = first; at < samples.length; at += width) {
    const size = Math.max(
      Math.abs(samples[at]),
      Math.abs(samples[at + 1]),
      Math.abs(samples[at + 2]),
    );
    if (!Number.isNaN(size)) sizes.push(size);
  }
  return Float32Array.from(sizes).sort()[Math.floor(share * sizes.length)] ?? NaN;
}

export function hasFractions(samples: Float32Array, width: number, column: number): boolean {
  for (let at = column; at < samples.length; at += width) {
    if (Math.abs(samples[at] % 1) > 0) return true;
  }
  return false;
}

/** `deg/s` for rotation too fast to be rad/s. Slow rotation shows nothing, and integers may be counts. */
export function rotationUnit(
  samples: Float32Array,
  width: number,
  first: number,
): string | undefined {
  const fast = percentile(samples, width, first, 0.98);
  const fractional = hasFractions(samples, width, first);
  return fractional && fast > MAX_RADIANS_PER_SECOND && fast < MAX_DEGREES_PER_SECOND
    ? 'deg/s'
    : undefined;
}

export function notMotion(file: string, holds: string): NotARecording {
  const reason = `holds ${holds}, and no raw motion. Export the accelerometer's own samples, or name the columns with --columns`;
  return new NotARecording(file, reason, 'none');
}
