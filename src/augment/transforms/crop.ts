import { checkRange, number } from '../options.js';
import { drawSpeeds, interpolationRule, readRamps } from '../time-map.js';
import { define } from '../transform.js';

/** A random span stretched back to the window's length: the same motion, shifted and a little slower. */
export const crop = define({
  name: 'crop',
  options: {
    /** The least share of the window that is kept. Default 0.75. */
    minFraction: number(0.75, 0, 1),
    /** Default 1. */
    maxFraction: number(1, 0, 1),
    interpolation: interpolationRule,
  },
  check: (settings) => checkRange(settings, 'minFraction', 'maxFraction'),
  bind: ({ minFraction, maxFraction, interpolation }, site) =>
    readRamps(site, drawSpeeds(site, minFraction, maxFraction), interpolation),
});
