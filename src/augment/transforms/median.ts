import { check } from '../../signal/checks.js';
import { whole } from '../options.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/**
 * A running median, with the end samples repeated beyond the window. It removes spikes and keeps
 * edges, and removes real impacts shorter than half its size too.
 */
export const median = define({
  name: 'median',
  options: {
    /** An odd number of samples. Default 3. */
    size: whole(3, 1, 255),
  },
  check: ({ size }) => check(size % 2 === 1, 'size', 'odd', size),
  bind({ size }, site) {
    const { space, kernels, time, channelCount } = site.frame;
    const scratch = space.reserve(4 * size + (time + size) * channelCount);
    return eachWindow(site, {
      inPlace: true,
      apply: (y, x, _, count) =>
        kernels.medianFilter(y, x, size, scratch, count, time, channelCount),
    });
  },
});
