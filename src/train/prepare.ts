/** From a data set to what a method may see. Nothing here depends on the samples of a test subject. */
import { cutWindows } from '../data/cut.js';
import { UNLABELLED, type Dataset } from '../data/dataset.js';
import { holdOut, holdSubjects } from '../data/hold-out.js';
import { poolWindows } from '../data/pool.js';
import { keepLabels, splitBySubjectCounts, splitWindowsAtRandom } from '../data/protocols.js';
import { fitScaling } from '../data/scaling.js';
import { checkLabelled, splitDataset, VALIDATION_SHARE, type Split } from '../data/split.js';
import { matchSubjects } from '../data/subjects.js';
import {
  distinctSubjects,
  filterWindows,
  labelledWindows,
  selectWindows,
  type WindowSet,
} from '../data/window-set.js';
import { counted, listed } from '../data/words.js';
import { InputError } from '../errors.js';
import { withFilter } from '../model/filter-windows.js';
import { check } from '../signal/checks.js';
import type { Material } from '../fit/context.js';
import type { Settled } from './config.js';

/** For a program that passes a path, or a promise of the data. */
export function checkDataset(dataset: Dataset): void {
  check(
    Array.isArray(dataset?.recordings),
    'The data',
    'what `await readData(path)` gives',
    dataset,
  );
}

function subjectsNamed(
  { recordings }: WindowSet,
  flag: string,
  names: readonly string[] = [],
): string[] {
  return matchSubjects(flag, names, distinctSubjects(recordings));
}

export function splitOf(dataset: Dataset, config: Settled): Split {
  const { split = 'subjects', seed } = config;
  if (config.testSubjects?.length === 0) {
    throw new InputError(
      'With no test subjects there is no score. For the model that you ship, leave out --trials; in a program, call trainOnAll.',
    );
  }
  const twice = config.testSubjects?.filter((name) => config.validationSubjects?.includes(name));
  if (twice?.length)
    throw new InputError(`--test-subjects and --validation-subjects both name ${listed(twice)}.`);
  if (split === 'subjects') return splitDataset(dataset, config);
  if (config.testSubjects)
    throw new InputError(`--split ${split} draws its own test windows. Leave out --test-subjects.`);
  const windows = cutWindows(dataset, config);
  if (split === 'random-windows') return splitWindowsAtRandom(windows, config);
  if (config.validationSubjects?.length)
    throw new InputError(
      `--split ${split} draws its own subjects. Leave out --validation-subjects.`,
    );
  const [train, validation, test] = split.split('/').map(Number);
  return splitBySubjectCounts(windows, { train, validation, test }, seed);
}

/** Everything is on the training side, but for any validation subjects that are named. */
export function noSplit(dataset: Dataset, config: Settled): Split {
  if (config.testSubjects?.length || config.split) {
    throw new InputError(
      'Training on everything leaves no test. Leave out the test subjects and the split.',
    );
  }
  const windows = cutWindows(dataset, config);
  checkLabelled(windows);
  const { kept, held } = holdSubjects(
    windows,
    subjectsNamed(windows, '--validation-subjects', config.validationSubjects),
  );
  return {
    train: kept,
    validation: labelledWindows(held),
    test: selectWindows(windows, []),
    by: 'subject',
    meaning: 'Not tested.',
  };
}

/** The split with only so many training labels as the budget allows. */
export function withinBudget(
  split: Split,
  { labelsPerClass, labelFraction, seed }: Settled,
): Split {
  return {
    ...split,
    train: keepLabels(split.train, { perClass: labelsPerClass, fraction: labelFraction, seed }),
  };
}

/** Labelled data keeps its test subjects out, as `train` will. Data with no labels needs no test. */
export function pretrainingSplit(
  dataset: Dataset,
  config: Settled,
): Pick<Split, 'train' | 'validation' | 'test'> {
  const hasLabels = dataset.recordings.some(({ labels }) =>
    labels?.some((label) => label !== UNLABELLED),
  );
  if (hasLabels && config.testSubjects?.length !== 0) return splitOf(dataset, config);
  const all = cutWindows(dataset, config);
  // The hold-outs work class by class, so every window is given the same one.
  const windows = { ...all, classes: [''], labels: new Int32Array(all.labels.length) };
  const tested = holdSubjects(windows, subjectsNamed(all, '--test-subjects', config.testSubjects));
  const { kept, held } = config.validationSubjects
    ? holdSubjects(
        tested.kept,
        subjectsNamed(all, '--validation-subjects', config.validationSubjects),
      )
    : holdOut(tested.kept, VALIDATION_SHARE, 4, config.seed ?? 0, 'validation');
  return { train: kept, validation: held, test: tested.held };
}

type Sides = Pick<Split, 'train' | 'validation'>;

function pooled({ train, validation }: Sides, { pool }: Settled): Sides {
  return pool
    ? { train: poolWindows(train, pool), validation: poolWindows(validation, pool) }
    : { train, validation };
}

/** The same windows with the channels of every position, or of every sensor, pooled. */
function pooledBeyond(
  dataset: Dataset,
  split: Sides,
  config: Settled,
  filter: Material['filter'],
): Sides {
  const { channels, rateHz } = split.train;
  if (config.peaks)
    throw new InputError(
      'Pooling with --peaks takes two steps: pretrain --pool, then train --from.',
    );
  const sensors =
    config.pool === 'positions' ? [...new Set(channels.map(({ sensor }) => sensor))] : [];
  const wide = withFilter(cutWindows(dataset, { ...config, rateHz, channels: sensors }), filter);
  const widen = (set: WindowSet): WindowSet => ({
    ...set,
    samples: wide.samples,
    channels: wide.channels,
  });
  const result = pooled({ train: widen(split.train), validation: widen(split.validation) }, config);
  if (result.train.channels.length === channels.length) return result;
  throw new InputError(
    `Pooling ${config.pool} makes windows of ${result.train.channels.length} channels, and the classifier would take ${channels.length}. ` +
      `Choose its one ${config.pool === 'positions' ? 'position' : 'sensor'} with --channels.`,
  );
}

function needWindows({ starts }: WindowSet, what: string): void {
  if (starts.length >= 2) return;
  throw new InputError(
    `There are only ${counted(starts.length, what)} to train on. Record for longer, or give a shorter --window or --hop.`,
  );
}

export function encoderMaterial(split: Sides, config: Settled): Material {
  const pretraining = pooled(split, config);
  const { train } = pretraining;
  needWindows(train, 'window');
  const none = { ...selectWindows(train, []), classes: [] };
  return {
    training: train,
    labelled: none,
    validation: none,
    unlabelled: train,
    pretraining,
    scaling: fitScaling(train),
  };
}

/** A model knows only the classes that it has training labels for. `scaling` is a pre-trained encoder's. */
export function classifierMaterial(
  dataset: Dataset,
  split: Sides,
  config: Settled,
  { filter, scaling }: Partial<Pick<Material, 'filter' | 'scaling'>> = {},
): Material {
  const taught = new Set(split.train.labels);
  const classes = split.train.classes.filter((_, label) => taught.has(label));
  if (classes.length < 2) {
    throw new InputError(
      `The training windows have only the class ${listed(classes)}. Add labelled recordings of another.`,
    );
  }
  const renumbered = split.train.classes.map((name) => classes.indexOf(name));
  const [training, validation] = [split.train, split.validation].map((set) => ({
    ...set,
    classes,
    labels: set.labels.map((label) => renumbered[label] ?? UNLABELLED),
  }));
  const pretraining = config.pool ? pooledBeyond(dataset, split, config, filter) : split;
  return {
    training,
    labelled: labelledWindows(training),
    unlabelled: filterWindows(training, (index) => training.labels[index] === UNLABELLED),
    validation: labelledWindows(validation),
    pretraining: { train: { ...pretraining.train, classes }, validation: pretraining.validation },
    filter,
    scaling: scaling ?? fitScaling(pretraining.train),
  };
}
