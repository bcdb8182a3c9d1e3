/** Which windows come straight after the one before. */
import { sharedRows } from './overlap.js';
import type { WindowSet } from './window-set.js';

function overlaps({ samples, channels, starts, length }: WindowSet, index: number): boolean {
  const width = channels.length;
  const [first, next] = [starts[index - 1], starts[index]].map((start) =>
    samples.subarray(start * width, (start + length) * width),
  );
  return sharedRows(first, next, width) > 0;
}

/** Whether a window is one hop after the one before it in the set, on the clock of one recording. */
export function isNextHop({ times, rateHz, recordingOf, hop }: WindowSet, index: number): boolean {
  const rows = (times[index] - times[index - 1]) * rateHz;
  return recordingOf[index] === recordingOf[index - 1] && Math.abs(rows - hop) < 0.5;
}

/** The same, or for ready-cut windows whether it overlaps that one. */
export function follows(set: WindowSet, index: number): boolean {
  return index > 0 && (set.preset?.precut ? overlaps : isNextHop)(set, index);
}

export function followers(set: WindowSet): boolean[] {
  return Array.from(set.labels, (_, window) => follows(set, window));
}
