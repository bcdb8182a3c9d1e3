import { OCTAVE_CUTOFF_HZ } from '../../signal/bands.js';
import { keepsEveryBin, lastBin, prepareBandMix } from '../../signal/fourier.js';
import { mixingRules, mixPairs } from '../mixing.js';
import { number } from '../options.js';
import { define } from '../transform.js';
import { mixWhole } from './mixup.js';

/**
 * Hasegawa's Octave Mix: lambda of (this window's low band + its partner's high band), plus 1 - lambda
 * of the opposite pair. Labels follow the low band, so it suits classes that differ in slow motion.
 */
export const octaveMix = define({
  name: 'octaveMix',
  options: {
    ...mixingRules(0.5),
    /** Fourier bins up to this make the low band. At the Nyquist frequency it is `mixup`. Default 2.1. */
    cutoffHz: number(OCTAVE_CUTOFF_HZ),
  },
  bind(settings, site) {
    const { frame } = site;
    const last = lastBin(frame, settings.cutoffHz);
    return mixPairs(
      site,
      settings,
      keepsEveryBin(frame, last) ? mixWhole(frame) : { tiles: prepareBandMix(frame, last) },
    );
  },
});
