import { scaleAlike } from '../sensors.js';
import { define } from '../transform.js';

/** -x. No way of wearing a device does this, and it turns going up into going down. */
export const negate = define({
  name: 'negate',
  options: {},
  bind: (_, site) => scaleAlike(site, new Float32Array(site.frame.channelCount).fill(-1)),
});
