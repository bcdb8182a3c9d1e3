/** Puts a model's filter between cutting and training or scoring, as a stream would run it. */
import type { WindowSet } from '../data/window-set.js';
import { RunningFilter } from '../signal/causal-filter.js';
import type { ModelFilter } from './preprocessing.js';

/** The same windows over a filtered copy of the samples. */
export function withFilter(set: WindowSet, filter: ModelFilter | undefined): WindowSet {
  if (!filter) return set;
  const width = set.channels.length;
  const samples = set.samples.slice();
  const running = new RunningFilter(filter, width);
  set.stretchStarts.forEach((start, index) => {
    running.reset();
    running.apply(
      samples,
      start * width,
      (set.stretchStarts[index + 1] ?? samples.length / width) * width,
    );
  });
  return { ...set, samples };
}
