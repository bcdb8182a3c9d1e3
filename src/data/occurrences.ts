/** The labelled stretches of recordings: each is one occurrence of a class. */
import { InputError } from '../errors.js';
import { gapSeconds } from '../signal/rate.js';
import { nameKey, tidyName } from './classes.js';
import { UNLABELLED, type Dataset, type Recording } from './dataset.js';
import { groupBy } from './group-by.js';
import type { WindowSet } from './window-set.js';
import { listed, quoted } from './words.js';

export interface Occurrence {
  /** Indices into the data set's recordings and classes. The label is -1 for unlabelled time. */
  recording: number;
  label: number;
  /** Seconds from the recording's start. */
  start: number;
  end: number;
}

export const secondsIn = ({ start, end }: { start: number; end: number }): number => end - start;

/** The lower of two values where the share falls between them. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
}

/** The recorded time, without gaps. */
export function recordedSeconds({ samples, rateHz }: Recording, width: number): number {
  return samples.length / width / rateHz;
}

/** In order, unlabelled time included. A gap ends one, as it does a window. */
export function occurrencesOf({ recordings }: Pick<Dataset, 'recordings'>): Occurrence[] {
  return recordings.flatMap(({ labels, times, rateHz }, recording) => {
    const found: Occurrence[] = [];
    const timeOf = (row: number): number => (times ? times[row] : row / rateHz);
    const gap = gapSeconds(rateHz);
    for (let first = 0, row = 1; labels && row <= labels.length; row++) {
      if (labels[row] === labels[first] && timeOf(row) - timeOf(row - 1) <= gap) continue;
      const end = timeOf(row - 1) + 1 / rateHz;
      found.push({ recording, label: labels[first], start: timeOf(first), end });
      first = row;
    }
    return found;
  });
}

/** The index from which a test holds for every item, by binary search. */
export function firstWhere<Item>(items: ArrayLike<Item>, holds: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Whether a window of the set has an occurrence's label and some of its time. */
export function shownBy(set: WindowSet): (occurrence: Occurrence) => boolean {
  const windows = groupBy([...set.labels.keys()], (i) => `${set.recordingOf[i]} ${set.labels[i]}`);
  const seconds = set.length / set.rateHz;
  return ({ recording, label, start, end }) => {
    const own = windows.get(`${recording} ${label}`) ?? [];
    return set.times[own[firstWhere(own, (index) => set.times[index] + seconds > start)]] < end;
  };
}

export function classNamed(classes: readonly string[], name: string): number {
  return classes.findIndex((one) => nameKey(one) === nameKey(name));
}

export function isLabelled({ labels }: Recording): boolean {
  return labels?.some((label) => label !== UNLABELLED) ?? false;
}

/** Gives the unlabelled time of labelled recordings to a class, which is added if it is new. */
export function withBackground(dataset: Dataset, name: string): Dataset {
  const known = classNamed(dataset.classes, name);
  const classes = known < 0 ? [...dataset.classes, tidyName(name)] : dataset.classes;
  const background = classNamed(classes, name);
  const recordings = dataset.recordings.map((one) =>
    isLabelled(one) && one.labels!.includes(UNLABELLED)
      ? { ...one, labels: one.labels!.map((label) => (label < 0 ? background : label)) }
      : one,
  );
  return { ...dataset, classes, recordings };
}

/** Refuses a background that has no samples, which is most often a slip of the keyboard. */
export function checkBackground({ classes, recordings }: Dataset, name: string): void {
  const background = classNamed(classes, name);
  if (recordings.some(({ labels }) => labels?.includes(background))) return;
  const others = classes.filter((_, label) => label !== background);
  throw new InputError(
    `Nothing is labelled ${quoted(name)}, and no labelled recording has unlabelled time. ` +
      `Give --background one of ${listed(others, 30)}.`,
  );
}
