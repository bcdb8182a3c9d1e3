import { knotsRule, withCurves } from '../curves.js';
import { number } from '../options.js';
import { define } from '../transform.js';

/**
 * Adds a slowly wandering bias to each channel, as a sensor has while it warms up. A large one looks
 * like a change of posture.
 */
export const drift = define({
  name: 'drift',
  options: {
    /** Of the bias at its knots, in the data's units. Default 0.05. */
    sigma: number(0.05),
    /** More knots wander faster. Default 3. */
    knots: knotsRule(3),
  },
  bind: ({ sigma, knots }, site) => withCurves(site, knots, sigma, true),
});
