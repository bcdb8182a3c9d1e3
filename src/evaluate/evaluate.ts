/** Scores a model on labelled recordings, with the runtime that a device would use. */
import { adaptDataset } from '../data/adapt.js';
import { nameKey } from '../data/classes.js';
import { UNLABELLED, type Dataset, type RecordingInfo } from '../data/dataset.js';
import { leftOutOf, leftOutText, type LeftOut } from './left-out.js';
import { Notices, type Notice } from '../data/notices.js';
import { matchSubjects } from '../data/subjects.js';
import { distinctSubjects, subjectAt, type WindowSet } from '../data/window-set.js';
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
import { correctForTakes } from '../model/decoder.js';
import type { ModelFile } from '../model/file.js';
import { Classifier } from '../runtime/classifier.js';
import type { DecodingOptions } from '../runtime/decoder-plan.js';
import {
  hasEvents,
  scoreEvents,
  type Classified,
  type EventScore,
  type EventTrack,
} from './events.js';
import { cutForModel, type ModelCutOptions } from './windows.js';

export interface ScoringOptions extends ModelCutOptions, DecodingOptions {
  /** Whom to score. Default: the data set's own test side where it has one, or else everyone. */
  testSubjects?: readonly string[] | 'all';
  /** Scores events too. Default: if the model has learned durations, and a recording changes its label. */
  events?: boolean;
  /** Is given the true and the predicted events of each recording. */
  onEvents?: (tracks: EventTrack[]) => void;
  /** Whom the model learned from. Scoring one of them gets a warning. Default: as its run folder says. */
  trainingSubjects?: readonly string[];
}

export interface Evaluation extends Score {
  bySubject: SubjectScore[];
  /** Over subjects, where there are two or more. */
  interval?: Intervals;
  events?: EventScore;
  /** What gave no window to score. */
  leftOut?: LeftOut;
  notices: Notice[];
}

export const NO_DURATIONS: Notice = {
  level: 'warning',
  kind: 'durations',
  message:
    'The model has learned no durations and no background, so every class is taken for an event ' +
    'of a few windows. Train it again for better events',
};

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
  return set.takeRows ? correctForTakes(probabilities, model) : probabilities;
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
  set: Pick<WindowSet, 'classes' | 'labels'>,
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

function tellLeftOut(cuts: Classified[], model: ModelFile, notices: Notices): LeftOut | undefined {
  const found = cuts.flatMap(({ dataset, windows }) => {
    const leftOut = leftOutOf(dataset, windows, model.decoder?.background);
    const words = { verb: 'scored as windows', remedy: 'Train with' };
    for (const text of leftOut ? leftOutText(leftOut, windows, words) : [])
      notices.warn('left-out', '', text);
    return leftOut ?? [];
  });
  const [recordings, classes] = [
    found.flatMap((one) => one.recordings),
    found.flatMap((one) => one.classes),
  ];
  return found.length > 0 ? { recordings, classes } : undefined;
}

function eventsIn(
  cuts: Classified[],
  model: ModelFile,
  options: ScoringOptions,
): EventScore | undefined {
  const stream = cuts.find(({ windows }) => !windows.takeRows && !windows.preset?.precut);
  const { sensitivity, lagSeconds, onEvents } = options;
  const asked =
    options.events ?? ((sensitivity ?? lagSeconds ?? onEvents) !== undefined || undefined);
  if (asked && !stream) {
    throw new InputError(
      'Events are scored on continuous recordings, and these are takes or ready-cut windows.',
    );
  }
  if (!stream || !(asked ?? (model.decoder && hasEvents(stream.dataset)))) return undefined;
  const { score, tracks } = scoreEvents(model, stream, options);
  onEvents?.(tracks);
  return score;
}

export function evaluateModel(
  model: ModelFile,
  dataset: Dataset,
  options: ScoringOptions = {},
): Evaluation {
  const notices = new Notices();
  const adapted = adaptDataset(testSide(dataset, options, notices), model.preprocessing);
  const cuts = cutForModel(adapted, model, options).map((cut) => ({
    ...cut,
    probabilities: classifyWindows(model, cut.windows),
  }));
  const all = cuts.flatMap(({ windows, probabilities }) =>
    Array.from(likeliestClasses(probabilities, model.classes.length), (chosen, index) => ({
      chosen,
      label: windows.labels[index],
      subject: subjectAt(windows, index),
    })),
  );
  const scored = all.filter(({ label }) => label >= 0);
  if (scored.length === 0) {
    throw new InputError(
      'The data has no labelled window to score. Give labels in a column or with --labels, or use predict.',
    );
  }
  const labels = Int32Array.from(scored, ({ label }) => label);
  const [truth, classes] = truthOf(
    { classes: cuts[0].windows.classes, labels },
    model.classes,
    notices,
  );
  const predicted = Int32Array.from(scored, ({ chosen }) => chosen);
  const subjects = scored.map(({ subject }) => subject);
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
  const leftOut = tellLeftOut(cuts, model, notices);
  const events = eventsIn(cuts, model, options);
  return {
    ...scoreOf(truth, predicted, classes),
    bySubject,
    ...(interval && { interval }),
    ...(events && { events }),
    ...(leftOut && { leftOut }),
    notices: [
      ...adapted.notices,
      ...notices.list(),
      ...(events && !model.decoder ? [NO_DURATIONS] : []),
    ],
  };
}
