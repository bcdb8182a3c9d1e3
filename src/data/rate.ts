/** The rate that most of a data set has. */
import type { Recording } from './dataset.js';

/** The median of rates that are each weighted by how long they last. */
export function medianRate(durations: Iterable<[rateHz: number, weight: number]>): number {
  const byRate = [...durations].sort(([a], [b]) => a - b);
  let half = byRate.reduce((sum, [, weight]) => sum + weight, 0) / 2;
  return (byRate.find(([, weight]) => (half -= weight) < 0) ?? byRate[0])[0];
}

/** The median rate over all recorded time. */
export function commonRate(recordings: readonly Recording[]): number {
  return medianRate(recordings.map(({ rateHz, samples }) => [rateHz, samples.length / rateHz]));
}
