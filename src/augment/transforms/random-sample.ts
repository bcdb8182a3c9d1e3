import { drawUniform } from '../draws.js';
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
    const scores = drawUniform(site, time);
    const scratch = space.reserve(2 * time);
    return eachWindow(site, {
      inPlace: true,
      drawn: (window) => ({
        kept: scores
          .row(window)
          .flatMap((score, t) =>
            t === 0 || t === time - 1 || score < Math.fround(fraction) ? [t] : [],
          ),
      }),
      apply: (y, _, first, count) =>
        kernels.bridgeRows(y, scores.at(first), fraction, scratch, count, time, channelCount),
    });
  },
});
