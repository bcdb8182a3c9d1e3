import { draw } from '../draws.js';
import { checkRange, number } from '../options.js';
import { eachWindow } from '../stream.js';
import { define } from '../transform.js';

/** Zeroes a random span, as lost packets would. It can remove a fall or any other short event. */
export const mask = define({
  name: 'mask',
  options: {
    /** The least share of the window that is zeroed. Default 0.05. */
    minFraction: number(0.05, 0, 1),
    /** Default 0.25. */
    maxFraction: number(0.25, 0, 1),
  },
  check: (settings) => checkRange(settings, 'minFraction', 'maxFraction'),
  bind({ minFraction, maxFraction }, site) {
    const { kernels, time, channelCount } = site.frame;
    const spans = draw(site, 2, (...where) =>
      kernels.drawSpans(...where, time, minFraction, maxFraction),
    );
    return eachWindow(site, {
      inPlace: 'only',
      drawn(window) {
        const [start, length] = spans.row(window);
        return { start, length };
      },
      apply: (y, _, first, count) =>
        kernels.zeroSpans(y, spans.at(first), count, time, channelCount),
    });
  },
});
