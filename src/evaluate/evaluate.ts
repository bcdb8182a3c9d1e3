/** Scores a model on labelled recordings, with the runtime that a device would use. */
import { adaptDataset } from '../data/adapt.js';
import { nameKey } from '../data/classes.js';
import { cutWindows } from '../data/cut.js';
import { UNLABELLED, type Dataset, type RecordingInfo, type Span } from '../data/dataset.js';
import { Notices, type Notice } from '../data/notices.js';
import { matchSubjects } from '../data/subjects.js';
import {
  distinctSubjects,
  labelledWindows,
  subjectAt,
  type WindowSet,
} from '../data/window-set.js';
import { listed } from '../data/words.js';
import { InputError } from '../errors.js';
import { intervalsOverSubjects, type Intervals } from './interval.js';
import {
  likeliestClasses,
  scoreBySubject,
  scoreOf,
  type Score,
  type SubjectScore,
} from './score.js';
import type { ModelFile } from '../model/file.js';
import { withFilter } from '../model/filter-windows.js';
import { Classifier } from '../runtime/classifier.js';

export interface ScoringOptions {
  /** Whom to score. Default: the data set's own test side where it has one, or else everyone. */
  testSubjects?: readonly string[] | 'all';
  /** Default: the model's. */
  hop?: Span;
  /** Whom the model learned from. Scoring one of them gets a warning. Default: as its run folder says. */
  trainingSubjects?: readonly string[];
}

export interface Evaluation extends Score {
  bySubject: SubjectScore[];
  /** Over subjects, where there are two or more. */
  interval?: Intervals;
  notices: Notice[];
}

/** `[windows, classes]`, for windows that are in the model's channels and rate, and filtered. */
export function classifyWindows(model: ModelFile, set: WindowSet): Float32Array {
  const classifier = new Classifier(model);
  const [width, classCount] = [set.channels.length, model.classes.length];
  const probabilities = new Float32Array(set.starts.length * classCount);
  const history = {};
  set.starts.forEach((start, i) => {
    const window = set.samples.subarray(start * width, (start + set.length) * width);
    const hop = start > set.starts[i - 1] ? start - set.starts[i - 1] : undefined;
    classifier.classify(window, probabilities, i * classCount, history, hop);
  });
  return probabilities;
}

export function testSide(
  dataset: Dataset,
  { testSubjects }: ScoringOptions,
  notices: Notices,
): Dataset {
  if (testSubjects === 'all') return dataset;
  const subjects = testSubjects
    ? matchSubjects('--test-subjects', testSubjects, distinctSubjects(dataset.recordings))
    : dataset.preset?.testSubjects;
  const isTest = ({ subject, heldOut }: RecordingInfo): boolean =>
    subjects ? subjects.includes(subject!) : heldOut === true;
  const recordings = dataset.recordings.filter(isTest);
  if (recordings.length === 0) return dataset;
  if (!testSubjects && recordings.length < dataset.recordings.length) {
    notices.note(
      'test-side',
      '',
      "Only the data set's usual test side is scored; --test-subjects all scores everything",
    );
  }
  return { ...dataset, recordings };
}

/** The true classes as the model numbers them. Those that it lacks follow its own. */
export function truthOf(
  set: WindowSet,
  known: readonly string[],
  notices: Notices,
): [Int32Array, string[]] {
  const present = [...new Set(set.labels)].sort((a, b) => a - b).map((label) => set.classes[label]);
  const unknown = present.filter(
    (name) => !known.some((other) => nameKey(other) === nameKey(name)),
  );
  if (unknown.length === present.length) {
    throw new InputError(
      `The data's classes (${listed(present)}) are none of the model's (${listed(known)}). ` +
        'Rename the labels, or use predict.',
    );
  }
  if (unknown.length > 0) {
    notices.warn(
      'classes',
      '',
      `The model does not know ${listed(unknown)}, so those windows count as errors`,
    );
  }
  const classes = [...known, ...unknown];
  const numbers = set.classes.map((name) => classes.map(nameKey).indexOf(nameKey(name)));
  return [set.labels.map((label) => numbers[label] ?? UNLABELLED), classes];
}

export function evaluateModel(
  model: ModelFile,
  dataset: Dataset,
  options: ScoringOptions = {},
): Evaluation {
  const { preprocessing } = model;
  const { rateHz, window, filter } = preprocessing;
  const notices = new Notices();
  const adapted = adaptDataset(testSide(dataset, options, notices), preprocessing);
  const hop = options.hop ?? preprocessing.hop;
  const cut = cutWindows(adapted, { rateHz, window, hop, channels: ['all'] });
  const set = labelledWindows(withFilter(cut, filter));
  if (set.starts.length === 0) {
    throw new InputError(
      'The data has no labelled window to score. Give labels in a column or with --labels, or use predict.',
    );
  }
  const [truth, classes] = truthOf(set, model.classes, notices);
  const predicted = likeliestClasses(classifyWindows(model, set), model.classes.length);
  const subjects = Array.from(set.starts, (_, index) => subjectAt(set, index));
  const bySubject = scoreBySubject(truth, predicted, classes, subjects);
  const interval = intervalsOverSubjects(truth, predicted, classes, subjects);

  const seen = bySubject
    .map(({ subject }) => subject)
    .filter((name) => options.trainingSubjects?.includes(name));
  if (seen.length > 0) {
    notices.warn(
      'seen',
      '',
      `The model was trained with subjects named ${listed(seen)}. If these are the same people, ` +
        'the score is higher than new people will see; choose others with --test-subjects',
    );
  }
  return {
    ...scoreOf(truth, predicted, classes),
    bySubject,
    ...(interval && { interval }),
    notices: [...adapted.notices, ...notices.list()],
  };
}
