import { check } from '../../signal/checks.js';
import { roundUp } from '../../signal/frame.js';
import { evenSplineSystem } from '../../signal/spline.js';
import { knotsRule } from '../curves.js';
import { drawNormal } from '../draws.js';
import { flag, number } from '../options.js';
import { eachWindow } from '../stream.js';
import { interpolationRule, paddedTime, prepareSampler } from '../time-map.js';
import { define } from '../transform.js';

/**
 * Speeds time up and slows it down along a smooth curve, keeping both ends: an uneven pace. A strong
 * warp blurs classes that differ in cadence.
 */
export const timeWarp = define({
  name: 'timeWarp',
  options: {
    /** Of the speed at its knots, around 1. Default 0.2. */
    sigma: number(0.2, 0, 10),
    /** Default 6. */
    knots: knotsRule(6),
    /** Warps each channel separately, as Um et al. do and no rigid device can. */
    perChannel: flag(),
    interpolation: interpolationRule,
  },
  check({ perChannel, interpolation }) {
    check(
      !perChannel || interpolation === 'linear',
      'interpolation',
      'linear with perChannel',
      interpolation,
    );
  },
  bind({ sigma, knots, perChannel, interpolation }, site) {
    const { frame } = site;
    const { space, kernels, time, channelCount } = frame;
    const curves = perChannel ? channelCount : 1;
    const speeds = drawNormal(site, curves * knots, 1, sigma);
    const system = space.store(evenSplineSystem(knots));
    const positions = space.reserve(roundUp(frame.tile * curves, 4) * paddedTime(frame));
    const scratch = space.reserve(4 * paddedTime(frame) + 12 * knots);
    const sample = prepareSampler(frame, interpolation);
    return eachWindow(site, {
      movesTime: true,
      drawn: (window) => ({ speeds: speeds.row(window) }),
      apply(y, x, first, count) {
        kernels.warpPositions(
          positions,
          speeds.at(first),
          system,
          scratch,
          knots,
          count * curves,
          time,
        );
        if (perChannel) kernels.sampleChannels(y, x, positions, scratch, count, time, channelCount);
        else sample(y, x, positions, count);
      },
    });
  },
});
