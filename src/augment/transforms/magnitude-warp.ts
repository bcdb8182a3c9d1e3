import { knotsRule, withCurves } from '../curves.js';
import { number } from '../options.js';
import { define } from '../transform.js';

/**
 * Multiplies each channel by a smooth curve around 1: effort that varies within the window. It bends
 * gravity too, so a still device seems to sway.
 */
export const magnitudeWarp = define({
  name: 'magnitudeWarp',
  options: {
    /** Of the curve at its knots. Default 0.2. */
    sigma: number(0.2),
    /** Spread evenly from the first sample to the last. Default 6. */
    knots: knotsRule(6),
  },
  bind: ({ sigma, knots }, site) => withCurves(site, knots, sigma, false),
});
