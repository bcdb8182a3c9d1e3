import { check } from '../../signal/checks.js';
import { readBlocks } from '../blocks.js';
import { draw } from '../draws.js';
import { checkAbsent, checkRange, choice, number, whole } from '../options.js';
import { drawSpeeds, interpolationRule, readRamps } from '../time-map.js';
import { define } from '../transform.js';

const MOST_INSERTED = 64;

/**
 * The same motion at another pace and phase. By default it is Wang et al.'s: insert M points in each
 * gap, then from a random start keep one and skip N, with (M, N) one of (1, 0), (2, 1) and (3, 2).
 * That only slows motion, by up to half, which can make running look like walking.
 */
export const resample = define({
  name: 'resample',
  options: {
    /** M. */
    inserted: whole(undefined, 1, MOST_INSERTED),
    /** N, below M. Default M - 1. */
    skipped: whole(undefined, 0, MOST_INSERTED - 1),
    /**
     * With `maxSpeed`: a uniform speed in place of M and N. Above 1 it needs rows past the window.
     * As the first step in a loader it reads them from the recording; otherwise it mirrors the window.
     */
    minSpeed: number(undefined, 0, 2),
    maxSpeed: number(undefined, 0, 2),
    interpolation: interpolationRule,
    /** The paper's curves through blocks of 4 points (A) or of 8 (B), in place of M and N. */
    mode: choice(undefined, ['A', 'B']),
  },
  check(settings, given) {
    const { inserted, skipped, minSpeed, mode, interpolation } = settings;
    checkRange(settings, 'minSpeed', 'maxSpeed');
    if (skipped !== undefined) {
      check(
        inserted !== undefined && inserted > skipped,
        'inserted',
        `above skipped, ${skipped}`,
        inserted,
      );
    }
    if (minSpeed !== undefined) checkAbsent(given, 'inserted', 'minSpeed and maxSpeed');
    if (mode === undefined) return;
    for (const name of ['inserted', 'minSpeed']) checkAbsent(given, name, 'mode');
    check(
      interpolation !== 'linear',
      'interpolation',
      'lagrange or cubic with mode',
      interpolation,
    );
  },
  reach: ({ maxSpeed = 1 }) => Math.max(maxSpeed, 1),
  bind({ inserted = 0, skipped = inserted - 1, minSpeed, maxSpeed, interpolation, mode }, site) {
    if (mode) return readBlocks(site, mode, interpolation === 'cubic');
    const { kernels, time } = site.frame;
    const ramps =
      minSpeed === undefined
        ? draw(site, 2, (...where) => kernels.drawSteps(...where, time, inserted, skipped))
        : drawSpeeds(site, minSpeed, maxSpeed!);
    return readRamps(site, ramps, interpolation, maxSpeed);
  },
});
