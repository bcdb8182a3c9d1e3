/** Smooth random curves: not-a-knot cubic splines through evenly spread normal knots. */
import { evenSplineSystem } from '../signal/spline.js';
import { drawNormal } from './draws.js';
import { whole, type Rule } from './options.js';
import { eachWindow, type Site, type Stream } from './stream.js';

export const knotsRule = (fallback: number): Rule<number> => whole(fallback, 3, 1024);

/** A curve for each channel: around 0 and added, or around 1 and multiplied in. */
export function withCurves(site: Site, knots: number, sigma: number, additive: boolean): Stream {
  const { space, kernels, tile, time, channelCount } = site.frame;
  const values = drawNormal(site, knots * channelCount, additive ? 0 : 1, sigma);
  const system = space.store(evenSplineSystem(knots));
  const splines = space.reserve(2 * tile * knots * channelCount);
  const scratch = space.reserve(48 * tile);
  return eachWindow(site, {
    drawn: (window) => ({ knots: values.row(window) }),
    apply(y, x, first, count) {
      kernels.splineSlopes(splines, values.at(first), system, count, knots, channelCount);
      kernels.applyCurves(y, x, splines, scratch, knots, additive, count, time, channelCount);
    },
  });
}
