import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/** -x. No way of wearing a device does this, and it turns going up into going down. */
export const negate = define({
  name: 'negate',
  options: {},
  bind(_, site) {
    const { space, kernels, time, channelCount } = site.frame;
    const factors = space.store(new Float32Array(channelCount).fill(-1));
    return eachWindow(site, {
      inPlace: true,
      apply: (y, x, _, count) => kernels.scaleChannels(y, x, factors, 0, count, time, channelCount),
    });
  },
});
