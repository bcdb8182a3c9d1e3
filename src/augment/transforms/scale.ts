import { drawNormal, drawUniform } from '../draws.js';
import { checkAbsent, checkRange, LARGE, number } from '../options.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/**
 * Multiplies each channel by one factor: a stronger or weaker mover, or a gain that is off. It also
 * scales gravity, so large factors give readings that no device at rest would.
 */
export const scale = define({
  name: 'scale',
  options: {
    /** Of normal factors. Default 1. */
    mean: number(1, -LARGE),
    /** Default 0.1. */
    sigma: number(0.1),
    /** With `max`: uniform factors in place of normal ones. */
    min: number(undefined, -LARGE),
    max: number(undefined, -LARGE),
  },
  check(settings, given) {
    checkRange(settings, 'min', 'max');
    if (settings.min === undefined) return;
    for (const name of ['mean', 'sigma']) checkAbsent(given, name, 'min and max');
  },
  bind({ mean, sigma, min, max }, site) {
    const { kernels, time, channelCount } = site.frame;
    const factors =
      min === undefined
        ? drawNormal(site, channelCount, mean, sigma)
        : drawUniform(site, channelCount, min, max);
    const stream = eachWindow(site, {
      inPlace: true,
      drawn: (window) => ({ factors: factors.row(window) }),
      apply: (y, x, first, count) =>
        kernels.scaleChannels(y, x, factors.at(first), channelCount, count, time, channelCount),
    });
    return { ...stream, scaled: { input: site.input, factors: factors.at(0) } };
  },
});
