import { check } from '../../signal/checks.js';
import { draw } from '../draws.js';
import { checkRange, whole } from '../options.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

const MOST_SEGMENTS = 1024;

/**
 * Cuts the window into segments and shuffles them, so that where in the window a step falls cannot
 * matter. It leaves jumps at the joins, and harms classes that are an order of events.
 */
export const permute = define({
  name: 'permute',
  options: {
    /** Default 4. */
    segments: whole(4, 1, MOST_SEGMENTS),
    /** Draws the count for each window, from this to `segments`. */
    minSegments: whole(undefined, 1, MOST_SEGMENTS),
    /** Cuts at random places, this many samples apart or more, in place of equal segments. */
    minLength: whole(undefined, 1, 2 ** 24),
  },
  check(settings) {
    if (settings.minSegments !== undefined) checkRange(settings, 'minSegments', 'segments');
  },
  bind({ segments, minSegments = segments, minLength = 0 }, site) {
    const { kernels, time, channelCount } = site.frame;
    const longest = Math.floor(time / segments);
    check(
      minLength <= longest,
      'minLength',
      `at most ${longest} for ${segments} segments of ${time} samples`,
      minLength,
    );
    const spans = draw(site, 2 * segments, (...where) =>
      kernels.drawSegments(...where, time, minSegments, segments, minLength),
    );
    return eachWindow(site, {
      movesTime: true,
      drawn(window) {
        const row = spans.row(window);
        const used = [...row.keys()].filter((i) => i % 2 === 0 && row[i + 1] > 0);
        return { starts: used.map((i) => row[i]), lengths: used.map((i) => row[i + 1]) };
      },
      apply: (y, x, first, count) =>
        kernels.copySegments(y, x, spans.at(first), segments, count, time, channelCount),
    });
  },
});
