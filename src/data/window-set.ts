/** Windows with their labels and where each came from. Subsets share the samples. */
import type { WindowSource } from '../signal/windows.js';
import type { Preset, RecordingInfo } from './dataset.js';
import { naturalOrder } from './words.js';

export interface WindowSet extends WindowSource {
  /** Samples from one window to the next. */
  readonly hop: number;
  readonly classes: readonly string[];
  /** For each window, an index into `classes`, or -1. */
  readonly labels: Int32Array;
  readonly recordings: readonly RecordingInfo[];
  /** For each window, an index into `recordings`. */
  readonly recordingOf: Uint32Array;
  /** For each window, the seconds from its recording's start to its first sample. */
  readonly times: Float64Array;
  /** The first row in `samples` of each gap-free stretch, in order. */
  readonly stretchStarts: Uint32Array;
  readonly preset?: Preset;
  /** @internal Only where each window is a take: by recording, the rows of `samples` that hold it as it was recorded. */
  readonly takeRows?: ReadonlyMap<number, readonly [from: number, to: number]>;
}

export function selectWindows(set: WindowSet, indices: ArrayLike<number>): WindowSet {
  const { starts, limits, labels, recordingOf, times } = set;
  return {
    ...set,
    starts: Uint32Array.from(indices, (index) => starts[index]),
    limits: limits && Uint32Array.from(indices, (index) => limits[index]),
    labels: Int32Array.from(indices, (index) => labels[index]),
    recordingOf: Uint32Array.from(indices, (index) => recordingOf[index]),
    times: Float64Array.from(indices, (index) => times[index]),
  };
}

/** `count` indices, spread evenly over a list of this `length`. */
export function evenIndices(count: number, length: number): number[] {
  return Array.from({ length: count }, (_, i) => Math.floor((i * length) / count));
}

/** The windows of two sets over the same samples. */
export function joinWindows(first: WindowSet, second: WindowSet): WindowSet {
  return {
    ...first,
    starts: Uint32Array.from([...first.starts, ...second.starts]),
    limits: first.limits && second.limits && Uint32Array.from([...first.limits, ...second.limits]),
    labels: Int32Array.from([...first.labels, ...second.labels]),
    recordingOf: Uint32Array.from([...first.recordingOf, ...second.recordingOf]),
    times: Float64Array.from([...first.times, ...second.times]),
  };
}

export function filterWindows(set: WindowSet, keep: (index: number) => boolean): WindowSet {
  return selectWindows(set, [...set.starts.keys()].filter(keep));
}

export function labelledWindows(set: WindowSet): WindowSet {
  return filterWindows(set, (index) => set.labels[index] >= 0);
}

export function subjectAt(set: WindowSet, index: number): string | undefined {
  return set.recordings[set.recordingOf[index]].subject;
}

/** The subjects who have a window in the set, in natural order. */
export function subjectsOf(set: WindowSet): string[] {
  return distinctSubjects([...new Set(set.recordingOf)].map((index) => set.recordings[index]));
}

export function distinctSubjects(recordings: readonly RecordingInfo[]): string[] {
  return [...new Set(recordings.flatMap(({ subject }) => subject ?? []))].sort(naturalOrder);
}

/** For each class, its windows in order. */
export function windowsByClass(set: WindowSet): number[][] {
  const groups = set.classes.map((): number[] => []);
  set.labels.forEach((label, index) => groups[label]?.push(index));
  return groups;
}
