/** Cuts a data set into windows, once for a run, and divides them as the run's options say. */
import { chooseChannels } from '../data/choose-channels.js';
import { cutWindows, cutWindowsPastLabels, type CutOptions } from '../data/cut.js';
import { UNLABELLED, type Dataset } from '../data/dataset.js';
import { holdOut, holdSubjects } from '../data/hold-out.js';
import { splitBySubjectCounts, splitWindowsAtRandom } from '../data/protocols.js';
import {
  checkLabelled,
  defaultTestSubjects,
  splitWindows,
  VALIDATION_SHARE,
  type Split,
} from '../data/split.js';
import { matchSubjects } from '../data/subjects.js';
import { cutTakes } from '../takes/cut.js';
import {
  distinctSubjects,
  labelledWindows,
  selectWindows,
  type WindowSet,
} from '../data/window-set.js';
import { listed } from '../data/words.js';
import { InputError } from '../errors.js';
import type { Request } from '../plan/request.js';
import { layoutOf, type Layout } from '../plan/examples.js';

/** A data set's windows, ready to be divided. */
export interface Cut {
  layout: Layout;
  /** Of every side, labelled or not. */
  windows: WindowSet;
  /** The windows' channels that the classifier takes, and those that pre-training pools, if it does. */
  columns: { own: number[]; pooled?: number[] };
  /** May be called again with other validation subjects, and does not cut again. */
  split(request: Request): Split;
}

export type Cutter = (dataset: Dataset, options: CutOptions) => WindowSet;

function subjectsNamed(
  { recordings }: WindowSet,
  flag: string,
  names: readonly string[] = [],
): string[] {
  return matchSubjects(flag, names, distinctSubjects(recordings));
}

/** Pooling reads every position of the classifier's sensors, or every sensor, so those are cut too. */
function cutWithPooled(
  dataset: Dataset,
  request: Request,
  cutter: Cutter,
): Pick<Cut, 'columns' | 'windows'> {
  if (!request.pool) {
    const windows = cutter(dataset, request);
    return { windows, columns: { own: [...windows.channels.keys()] } };
  }
  if (request.peaks) {
    throw new InputError(
      'Pooling with --peaks takes two steps: pretrain --pool, then train --from.',
    );
  }
  const { channels, preset } = dataset;
  const own = chooseChannels(channels, request.channels ?? preset?.channels);
  const sensors = [...new Set(own.map((column) => channels[column].sensor))];
  const pooled = chooseChannels(channels, request.pool === 'positions' ? sensors : []);
  const names = [...own, ...pooled].map((column) => channels[column].name);
  const windows = cutter(dataset, { ...request, channels: names });
  const within = (columns: number[]): number[] =>
    columns.map((column) => windows.channels.indexOf(channels[column]));
  return { windows, columns: { own: within(own), pooled: within(pooled) } };
}

/** Takes or windows, as the options or else the data say. */
export function cutAsLaidOut(given: Dataset, request: Request, cutter: Cutter): Omit<Cut, 'split'> {
  const layout = layoutOf(given, request);
  const { dataset, cutting, background, longestTake } = layout;
  const cut: Cutter = longestTake
    ? (data, options) => cutTakes(data, { ...options, rateHz: cutting.rateHz!, background })
    : cutter;
  return { layout, ...cutWithPooled(dataset, { ...request, ...cutting }, cut) };
}

function checkProtocol({ split = 'subjects', testSubjects, validationSubjects }: Request): void {
  if (testSubjects?.length === 0) {
    throw new InputError(
      'With no test subjects there is no score. For the model that you ship, leave out --trials; in a program, call trainOnAll.',
    );
  }
  const twice = testSubjects?.filter((name) => validationSubjects?.includes(name));
  if (twice?.length)
    throw new InputError(`--test-subjects and --validation-subjects both name ${listed(twice)}.`);
  if (split === 'subjects') return;
  if (testSubjects)
    throw new InputError(`--split ${split} draws its own test windows. Leave out --test-subjects.`);
  if (split !== 'random-windows' && validationSubjects?.length) {
    throw new InputError(
      `--split ${split} draws its own subjects. Leave out --validation-subjects.`,
    );
  }
}

/** The test subjects are chosen before cutting, so that not even the rate depends on them. */
export function cutForTest(dataset: Dataset, request: Request, cutter: Cutter = cutWindows): Cut {
  checkProtocol(request);
  const { split: kind = 'subjects' } = request;
  const testSubjects =
    kind === 'subjects'
      ? (request.testSubjects ?? defaultTestSubjects(dataset, request))
      : undefined;
  const cut = cutAsLaidOut(dataset, { ...request, testSubjects }, cutter);
  const { windows } = cut;
  return {
    ...cut,
    split(options) {
      if (kind === 'subjects') return splitWindows(windows, { ...options, testSubjects });
      if (kind === 'random-windows') return splitWindowsAtRandom(windows, options);
      const [train, validation, test] = kind.split('/').map(Number);
      return splitBySubjectCounts(windows, { train, validation, test }, options.seed);
    },
  };
}

/** Everything is on the training side, but for any validation subjects that are named. */
export function cutForNoTest(dataset: Dataset, request: Request): Cut {
  if (request.testSubjects?.length || request.split) {
    throw new InputError(
      'Training on everything leaves no test. Leave out the test subjects and the split.',
    );
  }
  const cut = cutAsLaidOut(dataset, request, cutWindows);
  const { windows } = cut;
  checkLabelled(windows);
  return {
    ...cut,
    split({ validationSubjects }) {
      const named = subjectsNamed(windows, '--validation-subjects', validationSubjects);
      const { kept, held } = holdSubjects(windows, named);
      return {
        train: kept,
        validation: labelledWindows(held),
        test: selectWindows(windows, []),
        by: 'subject',
        meaning: 'Not tested.',
      };
    },
  };
}

export type Sides = Pick<Split, 'train' | 'validation' | 'test'>;

/**
 * Labelled data keeps its test subjects out, as `train` will. Data with no labels needs no test. A later
 * run may hide these labels under a budget, so a transform here reads on past the place where one ends.
 */
export function pretrainingSplit(dataset: Dataset, request: Request): Sides {
  const hasLabels = dataset.recordings.some(({ labels }) =>
    labels?.some((label) => label !== UNLABELLED),
  );
  if (hasLabels && request.testSubjects?.length !== 0) {
    // With no classifier, the channels that were chosen are the ones to pool.
    // The first defaults are those in which the labels have no say in the window.
    const plain = { pool: undefined, takes: undefined, background: undefined, defaults: 1 };
    return cutForTest(dataset, { ...request, ...plain }, cutWindowsPastLabels).split(request);
  }
  const all = cutWindowsPastLabels(dataset, request);
  // The hold-outs work class by class, so every window is given the same one.
  const windows = { ...all, classes: [''], labels: new Int32Array(all.labels.length) };
  const tested = holdSubjects(windows, subjectsNamed(all, '--test-subjects', request.testSubjects));
  const { kept, held } = request.validationSubjects
    ? holdSubjects(
        tested.kept,
        subjectsNamed(all, '--validation-subjects', request.validationSubjects),
      )
    : holdOut(tested.kept, VALIDATION_SHARE, 4, request.seed ?? 0, 'validation');
  return { train: kept, validation: held, test: tested.held };
}
