/** The evaluation protocols beyond one hold-out, and label budgets. */
import { InputError } from '../errors.js';
import { check, checkWhole } from '../signal/checks.js';
import { createRandom } from '../signal/random.js';
import { UNLABELLED } from './dataset.js';
import { holdRandom, holdSubjects } from './hold-out.js';
import {
  checkLabelled,
  finishSplit,
  type Split,
  type SplitOptions,
  TEST_SHARE,
  VALIDATION_SHARE,
} from './split.js';
import { labelledWindows, subjectsOf, type WindowSet, windowsByClass } from './window-set.js';
import { counted, naturalOrder } from './words.js';

function labelledSubjects(set: WindowSet): string[] {
  checkLabelled(set);
  return subjectsOf(labelledWindows(set));
}

function shuffled(subjects: string[], least: number, purpose: string, seed: number): string[] {
  if (subjects.length >= least) return createRandom(seed, 'subjects').shuffle([...subjects]);
  throw new InputError(
    `${purpose} needs ${least} subjects with labels, and the data has ${subjects.length}.`,
  );
}

/**
 * The test subjects of each fold, to give to `splitDataset`. Every subject is tested once.
 * `'loso'` leaves one subject out at a time.
 */
export function subjectFolds(set: WindowSet, folds: number | 'loso', seed = 0): string[][] {
  if (folds === 'loso') {
    const subjects = shuffled(labelledSubjects(set), 2, 'Leaving one subject out', seed);
    return subjects.sort(naturalOrder).map((subject) => [subject]);
  }
  checkWhole('folds', folds, 2);
  const subjects = shuffled(
    labelledSubjects(set),
    folds,
    `A split into ${counted(folds, 'fold')}`,
    seed,
  );
  return Array.from({ length: folds }, (_, fold) =>
    subjects.filter((_, index) => index % folds === fold).sort(naturalOrder),
  );
}

export interface SubjectCounts {
  train: number;
  validation: number;
  test: number;
}

type Drawn = Record<keyof SubjectCounts, string[]>;

export function drawByCounts(all: string[], counts: SubjectCounts, seed: number): Drawn {
  const { train, validation, test } = counts;
  checkWhole('train', train, 1);
  checkWhole('validation', validation, 0);
  checkWhole('test', test, 1);
  const total = train + validation + test;
  const subjects = shuffled(all, total, `A split of ${train}/${validation}/${test}`, seed);
  return {
    test: subjects.splice(0, test),
    validation: subjects.splice(0, validation),
    train: subjects.splice(0, train),
  };
}

export function splitAsDrawn(set: WindowSet, { train, validation, test }: Drawn): Split {
  const tested = holdSubjects(holdSubjects(set, [...train, ...validation, ...test]).held, test);
  return finishSplit(tested, {}, holdSubjects(tested.kept, validation));
}

/** So many subjects at random on each side, as in 10/10/10. Any others are not used. */
export function splitBySubjectCounts(set: WindowSet, counts: SubjectCounts, seed = 0): Split {
  return splitAsDrawn(set, drawByCounts(labelledSubjects(set), counts, seed));
}

/**
 * The split that several papers use. It leaks, as its `meaning` says, and is here only so that
 * their figures can be compared with.
 */
export function splitWindowsAtRandom(
  set: WindowSet,
  options: Omit<SplitOptions, 'testSubjects'> & { testFraction?: number } = {},
): Split {
  const { testFraction = TEST_SHARE, seed = 0 } = options;
  check(testFraction > 0 && testFraction < 1, 'testFraction', 'between 0 and 1', testFraction);
  checkLabelled(set);
  const tested = holdRandom(set, testFraction, seed, 'test');
  return finishSplit(
    tested,
    options,
    holdRandom(tested.kept, VALIDATION_SHARE, seed, 'validation'),
  );
}

export interface LabelBudget {
  perClass?: number;
  /** Of each class, and at least one window of it. */
  fraction?: number;
  seed?: number;
}

/** Keeps every window and only some labels. With one seed, a smaller budget is part of a larger. */
export function keepLabels(
  set: WindowSet,
  { perClass, fraction, seed = 0 }: LabelBudget,
): WindowSet {
  if (perClass === undefined && fraction === undefined) return set;
  if (perClass !== undefined && fraction !== undefined) {
    throw new InputError('Give --labels-per-class or --label-fraction, not both.');
  }
  if (fraction === undefined) checkWhole('--labels-per-class', perClass!, 1);
  else check(fraction > 0 && fraction <= 1, '--label-fraction', 'above 0 and at most 1', fraction);
  const labels = new Int32Array(set.labels.length).fill(UNLABELLED);
  windowsByClass(set).forEach((windows, label) => {
    const count = perClass ?? Math.max(1, Math.round(fraction! * windows.length));
    const kept = createRandom(seed, 'labels', set.classes[label]).shuffle(windows).slice(0, count);
    for (const index of kept) labels[index] = label;
  });
  // How far a label goes on beyond its window is knowledge that the budget does not buy.
  return { ...set, labels, limits: undefined };
}
