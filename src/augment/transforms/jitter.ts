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
    const { input, key, offset } = site;
    const { kernels, size, channelCount } = site.frame;
    const uniform = range !== undefined;
    const spread = range ?? sigma;
    const stream = eachWindow(site, {
      inPlace: true,
      apply: (y, x, first, count) =>
        kernels.addNoise(y, x, key, offset + first, count, size, spread, uniform, multiplicative),
    });
    const { scaled } = input;
    if (!scaled || uniform || multiplicative || 12 % channelCount !== 0) return stream;
    // The noise keeps the integer units busy, so a `scale` just before it comes nearly free.
    const { read } = eachWindow(
      { ...site, input: scaled.input },
      {
        inPlace: true,
        apply(y, x, first, count) {
          const factors = scaled.factors + 4 * first * channelCount;
          kernels.scaleAndAddNoise(
            y,
            x,
            factors,
            channelCount,
            key,
            offset + first,
            count,
            size,
            sigma,
          );
        },
      },
    );
    return { ...stream, read };
  },
});
