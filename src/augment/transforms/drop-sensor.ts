import { drawUniform } from '../draws.js';
import { sensorRule, sensorsOf } from '../sensors.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/**
 * Zeroes one sensor for the whole window, as when a phone lacks a gyroscope or a strap loses its
 * link. With a single triad it zeroes one axis. Use it with a small `p`.
 */
export const dropSensor = define({
  name: 'dropSensor',
  options: {
    /** Only sensors of this kind. */
    sensor: sensorRule,
  },
  bind({ sensor }, site) {
    const { space, kernels, tile, time, channelCount } = site.frame;
    const sensors = sensorsOf(site.frame, sensor);
    const candidates =
      sensors[0].length === channelCount ? sensors[0].map((column) => [column]) : sensors;
    const shares = drawUniform(site, 1);
    const dropped = (window: number): readonly number[] =>
      candidates[Math.floor(shares.value(window) * candidates.length)];
    const gains = space.reserve(tile * channelCount);
    return eachWindow(site, {
      inPlace: true,
      drawn: (window) => ({ channels: [...dropped(window)] }),
      apply(y, x, first, count) {
        const factors = space.view(gains, count * channelCount).fill(1);
        for (let i = 0; i < count; i++) {
          for (const column of dropped(first + i)) factors[i * channelCount + column] = 0;
        }
        kernels.scaleChannels(y, x, gains, channelCount, count, time, channelCount);
      },
    });
  },
});
