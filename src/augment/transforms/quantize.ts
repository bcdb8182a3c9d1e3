import { checkAbsent, number, whole } from '../options.js';
import { prepareLevels, sensorRule, sensorsOf } from '../sensors.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/** Rounds to the steps of a coarser converter. Too few steps flatten small movements altogether. */
export const quantize = define({
  name: 'quantize',
  options: {
    /** In the data's units. */
    step: number(undefined, 1e-9),
    /** Without `step`: 2^bits steps span each sensor's peak in the window, either side of zero. Default 8. */
    bits: whole(8, 1, 24),
    /** Only channels of this kind. */
    sensor: sensorRule,
  },
  check({ step }, given) {
    if (step !== undefined) checkAbsent(given, 'bits', 'step');
  },
  bind({ step, bits, sensor }, site) {
    const { frame } = site;
    const share = 2 / 2 ** bits;
    const stepsOf = prepareLevels(frame, sensorsOf(frame, sensor), {
      fixed: step,
      idle: 0,
      factor: () => share,
    });
    return eachWindow(site, {
      inPlace: true,
      apply: (y, x, first, count) =>
        frame.kernels.quantizeChannels(
          y,
          x,
          stepsOf(x, first, count),
          count,
          frame.time,
          frame.channelCount,
        ),
    });
  },
});
