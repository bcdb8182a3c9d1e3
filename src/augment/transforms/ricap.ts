import type { MixWork } from '../../signal/fourier.js';
import { mixingRules, mixPairs } from '../mixing.js';
import { define } from '../transform.js';

/**
 * The first round(lambda T) samples of a window and then the rest of its partner, with labels mixed
 * by length. It looks like a change of activity, with a jump at the join.
 */
export const ricap = define({
  name: 'ricap',
  options: mixingRules(5),
  bind(settings, site) {
    const { kernels, time, channelCount } = site.frame;
    const splice: MixWork = (y, x, batch, partners, shares, count) =>
      kernels.spliceWindows(y, x, batch, partners, shares, count, time, channelCount);
    return mixPairs(site, settings, { tiles: splice, spliced: true });
  },
});
