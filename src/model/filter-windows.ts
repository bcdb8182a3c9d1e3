/** Puts a model's filter between cutting and training or scoring, as a stream would run it. */
import type { WindowSet } from '../data/window-set.js';
import { RunningFilter } from './filter.js';
import type { ModelFilter } from './preprocessing.js';

/** Give it the set as `cutWindows` made it, before any split. The samples are copied. */
export function withFilter(set: WindowSet, filter: ModelFilter | undefined): WindowSet {
  if (!filter) return set;
  const { starts, limits, times, recordingOf, rateHz, length } = set;
  const width = set.channels.length;
  const samples = set.samples.slice();
  const running = new RunningFilter(filter, width);
  // Across a gap, more time has passed than rows.
  const continues = (i: number): boolean =>
    i > 0 &&
    recordingOf[i] === recordingOf[i - 1] &&
    Math.abs((times[i] - times[i - 1]) * rateHz - (starts[i] - starts[i - 1])) < 0.5;

  let done = 0;
  starts.forEach((start, i) => {
    if (!continues(i)) {
      running.reset();
      done = start;
    }
    const end = Math.max(done, limits?.[i] ?? start + length);
    running.apply(samples, done * width, end * width);
    done = end;
  });
  return { ...set, samples };
}
