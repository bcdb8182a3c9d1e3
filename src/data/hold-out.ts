/** The ways to hold out part of a set of windows, so that the two sides share no sample. */
import { createRandom } from '../signal/random.js';
import { firstWhere } from './occurrences.js';
import { overlapsAnyOf } from './overlap.js';
import { drawSubjects } from './subjects.js';
import {
  filterWindows,
  subjectAt,
  subjectsOf,
  windowsByClass,
  type WindowSet,
} from './window-set.js';

export type SplitKind = 'subject' | 'source' | 'recording' | 'time' | 'random';

export interface Parted {
  kept: WindowSet;
  held: WindowSet;
  by: SplitKind;
}

export function part(set: WindowSet, by: SplitKind, isHeld: (index: number) => boolean): Parted {
  return {
    kept: filterWindows(set, (index) => !isHeld(index)),
    held: filterWindows(set, isHeld),
    by,
  };
}

export function holdSubjects(set: WindowSet, subjects: readonly string[]): Parted {
  const held = new Set<string | undefined>(subjects);
  return part(set, 'subject', (index) => held.has(subjectAt(set, index)));
}

function holdDrawnSubjects(
  set: WindowSet,
  share: number,
  keys: (number | string)[],
): Parted | undefined {
  const classesOf = new Map(subjectsOf(set).map((subject) => [subject, new Set<number>()]));
  set.labels.forEach(
    (label, index) => label >= 0 && classesOf.get(subjectAt(set, index)!)?.add(label),
  );
  for (const [subject, classes] of classesOf) if (classes.size === 0) classesOf.delete(subject);
  const drawn = drawSubjects(classesOf, share, ...keys);
  return drawn.length > 0 ? holdSubjects(set, drawn) : undefined;
}

/** Whole recordings, a share of those of each class, if every class can then be on both sides. */
function holdRecordings(
  set: WindowSet,
  share: number,
  keys: (number | string)[],
): Parted | undefined {
  const random = createRandom(...keys);
  const ofClass = windowsByClass(set)
    .map((windows) => [...new Set(windows.map((index) => set.recordingOf[index]))])
    .filter((recordings) => recordings.length > 0);
  const held = new Set<number>();
  for (const recordings of ofClass) {
    let wanted = Math.max(1, Math.round(share * recordings.length));
    wanted -= recordings.filter((recording) => held.has(recording)).length;
    for (const recording of random.shuffle([...recordings])) {
      if (wanted > 0 && !held.has(recording) && held.add(recording)) wanted--;
    }
  }
  const taught = ofClass.every((recordings) =>
    recordings.some((recording) => !held.has(recording)),
  );
  return taught ? part(set, 'recording', (index) => held.has(set.recordingOf[index])) : undefined;
}

/** Drops the kept windows that overlap a held one, and stops the rest from reading on into one. */
function clearOf(kept: WindowSet, held: WindowSet): WindowSet {
  const starts = held.starts.slice().sort();
  const nextHeld = (start: number): number =>
    starts[firstWhere(starts, (other) => other + kept.length > start)] ?? Infinity;
  const clear = filterWindows(
    kept,
    (index) => nextHeld(kept.starts[index]) >= kept.starts[index] + kept.length,
  );
  const limits = clear.limits?.map((limit, index) =>
    Math.min(limit, nextHeld(clear.starts[index])),
  );
  return { ...clear, limits };
}

/** The same for windows that came ready-cut, which may overlap with nothing to say so. */
function clearOfCopies(kept: WindowSet, held: WindowSet): WindowSet {
  const overlapsHeld = overlapsAnyOf(held);
  return filterWindows(kept, (index) => !overlapsHeld(kept.starts[index]));
}

/** The last part of each class, where enough of the class is left once the overlap is dropped. */
function holdTime(set: WindowSet, share: number): Parted {
  const overlapping = set.preset?.precut ? 0 : Math.ceil(set.length / set.hop) - 1;
  const tails = windowsByClass(set).flatMap((windows) => {
    const count = Math.min(
      Math.max(1, Math.round(share * windows.length)),
      windows.length - 1 - overlapping,
    );
    return count > 0 ? windows.slice(-count) : [];
  });
  const tail = new Set(tails);
  const { kept, held } = part(set, 'time', (index) => tail.has(index));
  return {
    kept: set.preset?.precut ? clearOfCopies(kept, held) : clearOf(kept, held),
    held,
    by: 'time',
  };
}

/** By subject if there are `leastSubjects` of them, else by recording, else by time. */
export function holdOut(
  set: WindowSet,
  share: number,
  leastSubjects: number,
  ...keys: (number | string)[]
): Parted {
  const bySubject =
    subjectsOf(set).length >= leastSubjects ? holdDrawnSubjects(set, share, keys) : undefined;
  return (
    bySubject ??
    (set.preset?.precut ? undefined : holdRecordings(set, share, keys)) ??
    holdTime(set, share)
  );
}

/** A share of each class, with no regard for overlap or for people. */
export function holdRandom(set: WindowSet, share: number, ...keys: (number | string)[]): Parted {
  const random = createRandom(...keys);
  const held = new Set(
    windowsByClass(set).flatMap((windows) =>
      random.shuffle(windows).slice(0, Math.round(share * windows.length)),
    ),
  );
  return part(set, 'random', (index) => held.has(index));
}
