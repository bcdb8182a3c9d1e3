import { number } from '../options.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/**
 * Keeps both ends and some of the samples, and joins them with straight lines, as an irregular
 * logger would. It smooths away impacts.
 */
export const randomSample = define({
  name: 'randomSample',
  options: {
    /** The chance that a sample is kept. Default 0.28. */
    fraction: number(0.28, 0, 1),
  },
  bind({ fraction }, site) {
    const { space, kernels, time, channelCount } = site.frame;
    const { key, offset } = site;
    const scores = space.reserve(time);
    const scratch = space.reserve(3 * time + 2);
    return eachWindow(site, {
      drawn(window) {
        kernels.drawUniform(scores, key, offset + window, 1, time, 0, 1);
        const kept = [...space.view(scores, time)].flatMap((score, t) =>
          t === 0 || t === time - 1 || score < Math.fround(fraction) ? [t] : [],
        );
        return { kept };
      },
      apply: (y, x, first, count) =>
        kernels.bridgeRows(y, x, key, offset + first, fraction, scratch, count, time, channelCount),
    });
  },
});
