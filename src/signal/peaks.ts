/** Windows centred on impacts, for falls and other events that a sliding window would cut in two. */
import { triadsOf, type Channel } from './channels.js';
import { check, checkWhole } from './checks.js';

export interface PeakOptions {
  /** Samples in a window. */
  length: number;
  /** The least magnitude of a peak, in the samples' unit. Default: 1.5 g in m/s². */
  threshold?: number;
  /** The stretch: rows from `from` up to `to`. Default: all. */
  from?: number;
  to?: number;
}

const DEFAULT_THRESHOLD = 1.5 * 9.80665;

/**
 * The first rows of windows centred on the peaks of the first accelerometer's magnitude. A peak is
 * the largest value within half a window on each side. Near an end, its window is moved inward.
 */
export function peakStarts(
  { samples, channels }: { samples: Float32Array; channels: readonly Channel[] },
  options: PeakOptions,
): Uint32Array {
  const width = channels.length;
  const rows = Math.floor(samples.length / width);
  const { length, threshold = DEFAULT_THRESHOLD, from = 0, to = rows } = options;
  const triad = triadsOf(channels).find(({ columns }) =>
    ['acc', 'linacc'].includes(channels[columns[0]].sensor),
  );
  const names = channels.map(({ name }) => name);
  check(triad !== undefined, 'channels', "a list with an accelerometer's x, y and z", names);
  checkWhole('length', length, 1);
  check(threshold >= 0, 'threshold', 'a number, 0 or more', threshold);
  checkWhole('from', from, 0);
  check(Number.isInteger(to) && to >= from && to <= rows, 'to', `from ${from} to ${rows}`, to);
  if (to - from < length) return new Uint32Array(0);

  const [x, y, z] = triad.columns;
  const power = (row: number): number =>
    samples[row * width + x] ** 2 + samples[row * width + y] ** 2 + samples[row * width + z] ** 2;
  const half = length >> 1;
  const starts: number[] = [];
  for (let row = from; row < to; row++) {
    const height = power(row);
    let peak = height >= threshold ** 2;
    // Of equal heights, as a saturated sensor gives, the first is the peak.
    for (let away = 1; peak && away <= half; away++) {
      if (row - away >= from && power(row - away) >= height) peak = false;
      if (row + away < to && power(row + away) > height) peak = false;
    }
    const start = Math.min(Math.max(row - half, from), to - length);
    if (peak && start !== starts.at(-1)) starts.push(start);
  }
  return Uint32Array.from(starts);
}
