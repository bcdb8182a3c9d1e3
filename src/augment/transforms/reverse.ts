import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/** Runs time backwards. It keeps the spectrum, and confuses sitting down with standing up. */
export const reverse = define({
  name: 'reverse',
  options: {},
  bind(_, site) {
    const { kernels, time, channelCount } = site.frame;
    return eachWindow(site, {
      movesTime: true,
      apply: (y, x, _, count) => kernels.reverseRows(y, x, count, time, channelCount),
    });
  },
});
