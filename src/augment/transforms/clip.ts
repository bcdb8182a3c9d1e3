import { drawUniform } from '../draws.js';
import { checkAbsent, checkRange, number } from '../options.js';
import { prepareLevels, sensorRule, sensorsOf } from '../sensors.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/**
 * Saturates each sensor, as one with a smaller range does. By default the range is a share of the
 * sensor's peak in the window, which needs no units but clips a still device too; give `limit` and
 * `sensor` for a real part's range.
 */
export const clip = define({
  name: 'clip',
  options: {
    /** The range either side of zero, in the data's units. */
    limit: number(undefined),
    /** Without `limit`: the least share of the peak. Default 0.7. */
    minFraction: number(0.7, 0, 1),
    /** Default 1. */
    maxFraction: number(1, 0, 1),
    /** Only channels of this kind. */
    sensor: sensorRule,
  },
  check(settings, given) {
    checkRange(settings, 'minFraction', 'maxFraction');
    if (settings.limit === undefined) return;
    for (const name of ['minFraction', 'maxFraction']) checkAbsent(given, name, 'limit');
  },
  bind({ limit, minFraction, maxFraction, sensor }, site) {
    const { frame } = site;
    const fractions = drawUniform(site, 1, minFraction, maxFraction);
    const limitsOf = prepareLevels(frame, sensorsOf(frame, sensor), {
      fixed: limit,
      idle: Infinity,
      factor: (window) => fractions.value(window),
    });
    return eachWindow(site, {
      inPlace: true,
      drawn: limit === undefined ? (window) => ({ fraction: fractions.value(window) }) : undefined,
      apply: (y, x, first, count) =>
        frame.kernels.clipChannels(
          y,
          x,
          limitsOf(x, first, count),
          count,
          frame.time,
          frame.channelCount,
        ),
    });
  },
});
