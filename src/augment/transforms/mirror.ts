import { triadsOf, type Sensor } from '../../signal/channels.js';
import { choice } from '../options.js';
import { scaleAlike } from '../sensors.js';
import { define } from '../transform.js';

const AXES = ['x', 'y', 'z'] as const;

/** Angular velocity and the magnetic field, which a mirror treats as it treats a spinning wheel. */
const PSEUDOVECTORS: readonly Sensor[] = ['gyro', 'mag'];

/** Without descriptions, triads are taken to come in this order, over and over. */
const USUAL_ORDER: readonly Sensor[] = ['acc', 'gyro', 'mag'];

/**
 * The same movement made by the other side of the body: a watch on the other wrist. Acceleration
 * changes sign along the mirrored axis, and the gyroscope and magnetometer along the other two. Use it
 * with `p` 0.5. It confuses classes that differ by handedness, such as clockwise and anticlockwise.
 */
export const mirror = define({
  name: 'mirror',
  options: {
    /** The axis that is reversed. Default x, which on a watch runs along the forearm. */
    axis: choice('x', AXES),
  },
  bind({ axis }, site) {
    const { channels, channelCount } = site.frame;
    const triads = triadsOf(channels ?? channelCount);
    const signs = new Float32Array(channelCount).fill(1);
    triads.forEach(({ columns }, index) => {
      const pseudo = PSEUDOVECTORS.includes(
        channels?.[columns[0]].sensor ?? USUAL_ORDER[index % 3],
      );
      columns.forEach((column, i) => (signs[column] = (AXES[i] === axis) === pseudo ? 1 : -1));
    });
    return scaleAlike(site, signs);
  },
});
