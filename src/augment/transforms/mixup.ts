import type { MixWork } from '../../signal/fourier.js';
import type { Frame } from '../../signal/frame.js';
import { mixingRules, mixPairs } from '../mixing.js';
import { define } from '../transform.js';

export function mixWhole({ kernels, size }: Frame): MixWork {
  return (y, x, batch, partners, shares, count) =>
    kernels.mixWindows(y, x, batch, partners, shares, count, size);
}

/**
 * lambda x + (1 - lambda) partner, with labels mixed alike. It smooths the borders between classes,
 * though two rhythms out of phase partly cancel.
 */
export const mixup = define({
  name: 'mixup',
  options: mixingRules(5),
  bind: (settings, site) => mixPairs(site, settings, mixWhole(site.frame)),
});
