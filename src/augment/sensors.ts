/** What the transforms of whole sensors have in common: which channels make one sensor, and how far it swings. */
import { triadsOf, type Sensor } from '../signal/channels.js';
import { check } from '../signal/checks.js';
import type { Frame } from '../signal/frame.js';
import { choice } from './options.js';
import { eachWindow, type Site, type Stream } from './stream.js';

export const sensorRule = choice(undefined, ['acc', 'linacc', 'gravity', 'gyro', 'mag', 'other']);

/** The columns of each triad and of each other channel, or only those of one `kind`. */
export function sensorsOf({ channels, channelCount }: Frame, kind?: Sensor): (readonly number[])[] {
  const triads = triadsOf(channels ?? channelCount).map(({ columns }) => columns);
  const taken = new Set(triads.flat());
  const scalars = Array.from({ length: channelCount }, (_, column) => [column]);
  const sensors = [...triads, ...scalars.filter(([column]) => !taken.has(column))];
  if (kind === undefined) return sensors;
  const chosen = sensors.filter(([column]) => channels?.[column].sensor === kind);
  check(chosen.length > 0, 'sensor', "one that the batch's channels describe", kind);
  return chosen;
}

/**
 * Gives the address of a `[count, channels]` setting for a tile at x: `fixed` on the sensors' columns,
 * or else each sensor's largest magnitude times the window's `factor`, and `idle` on other columns.
 */
export function prepareLevels(
  frame: Frame,
  sensors: readonly (readonly number[])[],
  {
    fixed,
    idle,
    factor,
  }: { fixed: number | undefined; idle: number; factor: (window: number) => number },
): (x: number, first: number, count: number) => number {
  const { space, kernels, tile, time, channelCount } = frame;
  const chosen = new Set(sensors.flat());
  const levels = space.store(
    new Float32Array(tile * channelCount).map((_, i) =>
      chosen.has(i % channelCount) ? (fixed ?? 0) : idle,
    ),
  );
  if (fixed !== undefined) return () => levels;
  const peaks = space.reserve(tile * channelCount);
  return (x, first, count) => {
    kernels.channelPeaks(peaks, x, count, time, channelCount);
    const from = space.view(peaks, count * channelCount);
    const to = space.view(levels, count * channelCount);
    for (let i = 0; i < count; i++) {
      const share = factor(first + i);
      for (const columns of sensors) {
        let peak = 0;
        for (const column of columns) peak = Math.max(peak, from[i * channelCount + column]);
        for (const column of columns) to[i * channelCount + column] = share * peak;
      }
    }
    return levels;
  };
}

/** Multiplies every window by the same factor for each channel. */
export function scaleAlike(site: Site, factors: Float32Array): Stream {
  const { space, kernels, time, channelCount } = site.frame;
  const stored = space.store(factors);
  return eachWindow(site, {
    inPlace: true,
    apply: (y, x, _, count) => kernels.scaleChannels(y, x, stored, 0, count, time, channelCount),
  });
}
