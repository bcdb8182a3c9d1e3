import type { Frame } from '../../signal/frame.js';
import { mixingRules, mixPairs, type Mixer } from '../mixing.js';
import { define } from '../transform.js';

export function mixWhole({ space, kernels, windows, size }: Frame): Mixer {
  const scratch = space.reserve(windows + size);
  return {
    tiles: (y, x, batch, partners, shares, count) =>
      kernels.mixWindows(y, x, batch, partners, shares, count, size),
    whole: (y, batch, partners, shares) =>
      kernels.mixCycles(y, batch, partners, shares, scratch, windows, size),
  };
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
