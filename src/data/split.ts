/** Training, validation and test windows, and what a score on them means. */
import { InputError } from '../errors.js';
import { type CutOptions, cutWindows } from './cut.js';
import type { Dataset } from './dataset.js';
import { holdOut, holdSubjects, part, type Parted, type SplitKind } from './hold-out.js';
import { drawSubjects, matchSubjects } from './subjects.js';
import {
  distinctSubjects,
  labelledWindows,
  selectWindows,
  subjectsOf,
  type WindowSet,
} from './window-set.js';
import { listed } from './words.js';

export interface SplitOptions {
  /** Default: the data set's official ones, or a fifth of the subjects. */
  testSubjects?: readonly string[];
  /** Default: about a seventh of the training side. An empty list asks for no validation set. */
  validationSubjects?: readonly string[];
  seed?: number;
}

export interface Split {
  train: WindowSet;
  /** It and `test` hold labelled windows only. */
  validation: WindowSet;
  test: WindowSet;
  /** How the test windows were set apart. */
  by: SplitKind;
  /** A sentence that says what the test score does and does not show. */
  meaning: string;
}

export const TEST_SHARE = 1 / 5;
export const VALIDATION_SHARE = 1 / 7;
/** With fewer training subjects than this, a whole one is too much to give up for validation. */
const LEAST_FOR_VALIDATION = 4;

function meaningOf({ kept, held, by }: Parted): string {
  const subjects = subjectsOf(held);
  const known = subjects.length === 0 || subjects.some((one) => subjectsOf(kept).includes(one));
  const newPeople = 'Expect less on a new person.';
  return {
    subject: `Tested on ${subjects.length === 1 ? 'a person' : 'people'} the model never saw: ${listed(subjects, 30)}.`,
    source: `Tested on the data's own test files${known ? ', which may be of the people it was trained on' : ''}.`,
    recording: `Tested on other recordings, not on other people. ${newPeople}`,
    time: `Tested on a later part of the same recordings, with no sample shared. Expect less on another day or a new person.`,
    random:
      'Tested on windows drawn at random. This leaks: they overlap training windows and come from ' +
      'the same people, so the score says little about anyone new.',
  }[by];
}

/** Checks the two sides, and takes the validation set from the training one unless it is given. */
export function finishSplit(tested: Parted, options: SplitOptions, validated?: Parted): Split {
  const { kept, held, by } = tested;
  const { seed = 0, validationSubjects } = options;
  const present = subjectsOf(kept);
  const official = kept.preset?.validationSubjects?.filter((subject) => present.includes(subject));
  if (validationSubjects?.length === 0) validated = { kept, held: selectWindows(kept, []), by };
  else if (validationSubjects) {
    validated = holdSubjects(
      kept,
      matchSubjects('--validation-subjects', validationSubjects, present),
    );
  } else if (official?.length && present.length >= LEAST_FOR_VALIDATION)
    validated ??= holdSubjects(kept, official);
  validated ??= holdOut(kept, VALIDATION_SHARE, LEAST_FOR_VALIDATION, seed, 'validation');

  const test = labelledWindows(held);
  if (!validated.kept.labels.some((label) => label >= 0)) {
    throw new InputError(
      'No labelled windows are left to train on. Hold out fewer subjects, or label more.',
    );
  }
  if (test.starts.length === 0) {
    throw new InputError(
      by === 'subject'
        ? 'The test subjects have no labelled windows. Name others with --test-subjects.'
        : 'There are too few labelled windows to set any aside for a test. Record for longer, or give a shorter --window.',
    );
  }
  return {
    train: validated.kept,
    validation: labelledWindows(validated.held),
    test,
    by,
    meaning: meaningOf(tested),
  };
}

function officialSubjects(
  preset: Dataset['preset'],
  subjects: readonly string[],
): string[] | undefined {
  const present = preset?.testSubjects?.filter((subject) => subjects.includes(subject)) ?? [];
  return present.length > 0 && present.length < subjects.length ? present : undefined;
}

export function checkLabelled(set: WindowSet): void {
  if (set.labels.some((label) => label >= 0)) return;
  throw new InputError(
    'The data has no labelled windows. Add a label column, put each class in its own folder, or ' +
      'give --labels FILE or --pattern.',
  );
}

/** By subject where there are two or more; else by recording, else by time, with no shared sample. */
export function splitWindows(set: WindowSet, options: SplitOptions = {}): Split {
  checkLabelled(set);
  const subjects = distinctSubjects(set.recordings);
  const named = options.testSubjects
    ? matchSubjects('--test-subjects', options.testSubjects, subjects)
    : officialSubjects(set.preset, subjects);
  if (named) return finishSplit(holdSubjects(set, named), options);
  const isHeldOut = (index: number): boolean =>
    set.recordings[set.recordingOf[index]].heldOut === true;
  const bySource = part(set, 'source', isHeldOut);
  const usable = [bySource.kept, bySource.held].every((side) =>
    side.labels.some((label) => label >= 0),
  );
  return finishSplit(
    usable ? bySource : holdOut(set, TEST_SHARE, 2, options.seed ?? 0, 'test'),
    options,
  );
}

/** The test subjects that the names, the labels and the seed alone decide; none if there are none. */
export function defaultTestSubjects(
  dataset: Dataset,
  { seed = 0, validationSubjects = [] }: SplitOptions,
): string[] | undefined {
  const { recordings, preset } = dataset;
  const subjects = distinctSubjects(recordings);
  const official = officialSubjects(preset, subjects);
  if (official || recordings.some(({ heldOut }) => heldOut)) return official;
  const classesOf = new Map(subjects.map((subject) => [subject, new Set<number>()]));
  for (const { subject, labels = new Int32Array() } of recordings) {
    for (let row = 0; row < labels.length; row++) {
      if (labels[row] >= 0 && labels[row] !== labels[row - 1])
        classesOf.get(subject!)?.add(labels[row]);
    }
  }
  const taken = matchSubjects('--validation-subjects', validationSubjects, subjects);
  for (const [subject, classes] of classesOf) {
    if (classes.size === 0 || taken.includes(subject)) classesOf.delete(subject);
  }
  const drawn = drawSubjects(classesOf, TEST_SHARE, seed, 'test');
  return drawn.length > 0 ? drawn : undefined;
}

/** Cuts and splits. The test subjects are settled first, so that not even the rate depends on them. */
export function splitDataset(dataset: Dataset, options: CutOptions & SplitOptions = {}): Split {
  const settled = {
    ...options,
    testSubjects: options.testSubjects ?? defaultTestSubjects(dataset, options),
  };
  return splitWindows(cutWindows(dataset, settled), settled);
}
