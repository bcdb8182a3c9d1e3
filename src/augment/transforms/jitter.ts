import { checkAbsent, flag, number } from '../options.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/**
 * Adds independent noise to every value, as a noisier sensor would. Much more than the signal's own
 * stillness hides the difference between sitting and standing.
 */
export const jitter = define({
  name: 'jitter',
  options: {
    /** The standard deviation of normal noise, in the data's units. Default 0.05. */
    sigma: number(0.05),
    /** Uniform noise from -range to range, in place of normal noise. */
    range: number(undefined),
    /** x (1 + noise) in place of x + noise. */
    multiplicative: flag(),
  },
  check({ range }, given) {
    if (range !== undefined) checkAbsent(given, 'sigma', 'range');
  },
  bind({ sigma, range, multiplicative }, site) {
    const { kernels, size } = site.frame;
    const uniform = range !== undefined;
    return eachWindow(site, {
      inPlace: true,
      apply: (y, _, first, count) =>
        kernels.addNoise(
          y,
          site.key,
          site.offset + first,
          count,
          size,
          range ?? sigma,
          uniform,
          multiplicative,
        ),
    });
  },
});
