/** Which windows come straight after the one before. */
import { windowAt } from '../signal/windows.js';
import { sharedRows } from './overlap.js';
import type { WindowSet } from './window-set.js';

function overlaps(set: WindowSet, index: number): boolean {
  return sharedRows(windowAt(set, index - 1), windowAt(set, index), set.channels.length) > 0;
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
