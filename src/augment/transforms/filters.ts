/** Butterworth filters as steps of a pipeline. They draw nothing. */
import { DEFAULT_ORDER, MOST_ORDER, type FilterDesign } from '../../signal/butterworth.js';
import { prepareFilter } from '../../signal/filter.js';
import { checkRange, flag, number, whole } from '../options.js';
import { eachWindow, type Site, type Stream } from '../stream.js';
import { define } from '../transform.js';

const shared = {
  /** Default 4. */
  order: whole(DEFAULT_ORDER, 1, MOST_ORDER),
  /** Forward only, starting as if the first sample had always held, in place of zero-phase. */
  causal: flag(),
};

function filtered(site: Site, design: FilterDesign, causal: boolean): Stream {
  const filter = prepareFilter(site.frame, design, causal);
  return eachWindow(site, { inPlace: true, apply: (y, x, _, count) => filter(y, x, count) });
}

/** Keeps what is below `cutoffHz` (default 5). Zero-phase, like SciPy's `sosfiltfilt`. */
export const lowpass = define({
  name: 'lowpass',
  options: { cutoffHz: number(5, 1e-9), ...shared },
  bind: (settings, site) => filtered(site, { type: 'lowpass', ...settings }, settings.causal),
});

/** Keeps what is above `cutoffHz` (default 0.3, which removes gravity). Zero-phase. */
export const highpass = define({
  name: 'highpass',
  options: { cutoffHz: number(0.3, 1e-9), ...shared },
  bind: (settings, site) => filtered(site, { type: 'highpass', ...settings }, settings.causal),
});

/** Keeps what is between `lowHz` (default 0.3) and `highHz` (default 5). Zero-phase. */
export const bandpass = define({
  name: 'bandpass',
  options: { lowHz: number(0.3, 1e-9), highHz: number(5, 1e-9), ...shared },
  check: (settings) => checkRange(settings, 'lowHz', 'highHz'),
  bind: (settings, site) => filtered(site, { type: 'bandpass', ...settings }, settings.causal),
});
