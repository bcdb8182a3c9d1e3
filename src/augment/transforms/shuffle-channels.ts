import { draw } from '../draws.js';
import { flag } from '../options.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';
import { rotateTriads } from './rotate.js';

/** Puts the channels in a random order. That mixes sensors and units, unless `withinTriads`. */
export const shuffleChannels = define({
  name: 'shuffleChannels',
  options: {
    /** Swaps and negates axes alike in all of a device's triads: one of the 24 ways to mount it squarely. */
    withinTriads: flag(),
  },
  bind({ withinTriads }, site) {
    if (withinTriads) return rotateTriads(site, 'rightAngles', 0, false);
    const { kernels, time, channelCount } = site.frame;
    const orders = draw(site, channelCount, (...where) =>
      kernels.drawOrder(...where, channelCount),
    );
    return eachWindow(site, {
      drawn: (window) => ({ order: orders.row(window) }),
      apply: (y, x, first, count) =>
        kernels.pickChannels(y, x, orders.at(first), count, time, channelCount),
    });
  },
});
