/** Cuts a data set into windows, once for a run, and divides them as its plan says. */
import { chooseChannels } from '../data/choose-channels.js';
import { cutWindows, cutWindowsPastLabels, type CutOptions } from '../data/cut.js';
import type { Dataset } from '../data/dataset.js';
import { holdOut, holdSubjects } from '../data/hold-out.js';
import { isLabelled } from '../data/occurrences.js';
import {
  drawByCounts,
  splitAsDrawn,
  splitBySubjectCounts,
  splitWindowsAtRandom,
} from '../data/protocols.js';
import {
  checkLabelled,
  defaultTestSubjects,
  splitWindows,
  VALIDATION_SHARE,
  type Split,
} from '../data/split.js';
import { matchSubjects } from '../data/subjects.js';
import {
  distinctSubjects,
  labelledWindows,
  selectWindows,
  subjectsOf,
  type WindowSet,
} from '../data/window-set.js';
import { listed } from '../data/words.js';
import { InputError } from '../errors.js';
import { checkOptions, pickOptions } from '../options/check.js';
import { planExamples } from '../plan/examples.js';
import { TRAIN_OPTIONS } from '../plan/options.js';
import type { Plan } from '../plan/plan.js';
import type { TrainConfig } from '../plan/request.js';
import { resolvePlan } from '../plan/resolve.js';
import { cutTakes } from '../takes/cut.js';

/** A data set's windows, ready to be divided. */
export interface Cut {
  /** With its examples. */
  plan: Plan;
  /** With the unlabelled time given to the background. */
  dataset: Dataset;
  /** Of every side, labelled or not. */
  windows: WindowSet;
  /** The windows' channels that the classifier takes, and those that pre-training pools, if it does. */
  columns: { own: number[]; pooled?: number[] };
  /** Does not cut again. An empty list asks for no validation windows. */
  split(validationSubjects?: string[]): Split;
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
  plan: Plan,
  cutter: Cutter,
): Pick<Cut, 'columns' | 'windows'> {
  // With no classifier, the channels that were chosen are the ones to pool.
  if (!plan.pool || plan.facts.pretrainsOnly) {
    const windows = cutter(dataset, plan);
    return { windows, columns: { own: [...windows.channels.keys()] } };
  }
  if (plan.peaks) {
    throw new InputError(
      'Pooling with --peaks takes two steps: pretrain --pool, then train --from.',
    );
  }
  const { channels, preset } = dataset;
  const own = chooseChannels(channels, plan.channels ?? preset?.channels);
  const sensors = [...new Set(own.map((column) => channels[column].sensor))];
  const pooled = chooseChannels(channels, plan.pool === 'positions' ? sensors : []);
  const names = [...own, ...pooled].map((column) => channels[column].name);
  const windows = cutter(dataset, { ...plan, channels: names });
  const within = (columns: number[]): number[] =>
    columns.map((column) => windows.channels.indexOf(channels[column]));
  return { windows, columns: { own: within(own), pooled: within(pooled) } };
}

/** Takes or windows, as the options or else the data say. The `held` subjects have no say. */
export function cutAsPlanned(
  given: Dataset,
  open: Plan,
  cutter: Cutter,
  held = open.testSubjects,
): Omit<Cut, 'split'> {
  const { plan, dataset } = planExamples(given, open, held);
  const { kind, background } = plan.facts.examples!;
  const cut: Cutter =
    kind === 'takes'
      ? (data, options) => cutTakes(data, { ...options, rateHz: plan.rateHz!, background })
      : cutter;
  return { plan, dataset, ...cutWithPooled(dataset, plan, cut) };
}

function checkProtocol({ split, testSubjects, validationSubjects }: Plan): void {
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

function cutByCounts(dataset: Dataset, plan: Plan, cutter: Cutter): Cut {
  const [train, validation, test] = plan.split.split('/').map(Number);
  const counts = { train, validation, test };
  const labelled = distinctSubjects(dataset.recordings.filter(isLabelled));
  const drawn =
    plan.rules.drawsCountsFirst && labelled.length > 0
      ? drawByCounts(labelled, counts, plan.seed)
      : undefined;
  const held =
    drawn && labelled.filter((name) => ![...drawn.train, ...drawn.validation].includes(name));
  const cut = cutAsPlanned(dataset, plan, cutter, held);
  if (drawn) return { ...cut, split: () => splitAsDrawn(cut.windows, drawn) };
  return { ...cut, split: () => splitBySubjectCounts(cut.windows, counts, plan.seed) };
}

/** The test subjects are chosen before cutting, so that not even the rate depends on them. */
export function cutForTest(dataset: Dataset, plan: Plan, cutter: Cutter = cutWindows): Cut {
  checkProtocol(plan);
  if (/^\d/.test(plan.split)) return cutByCounts(dataset, plan, cutter);
  const bySubject = plan.split === 'subjects';
  const testSubjects = bySubject
    ? (plan.testSubjects ?? defaultTestSubjects(dataset, plan))
    : undefined;
  const cut = cutAsPlanned(dataset, plan, cutter, testSubjects);
  const divide = bySubject ? splitWindows : splitWindowsAtRandom;
  return {
    ...cut,
    split: (validationSubjects = plan.validationSubjects) =>
      divide(cut.windows, { ...plan, testSubjects, validationSubjects }),
  };
}

/** Everything is on the training side, but for any validation subjects that are named. */
export function cutForNoTest(dataset: Dataset, plan: Plan): Cut {
  if (plan.testSubjects?.length || plan.request.split) {
    throw new InputError(
      'Training on everything leaves no test. Leave out the test subjects and the split.',
    );
  }
  const cut = cutAsPlanned(dataset, plan, cutWindows);
  const { windows } = cut;
  checkLabelled(windows);
  const named = subjectsNamed(windows, '--validation-subjects', plan.validationSubjects);
  const { kept, held } = holdSubjects(windows, named);
  const test = selectWindows(windows, []);
  const sides = { train: kept, validation: labelledWindows(held), test };
  return { ...cut, split: () => ({ ...sides, by: 'subject', meaning: 'Not tested.' }) };
}

/** For a sweep, which ranks by validation scores: names the usual validation subjects where a run would have none. */
export function keepingValidation<Given extends TrainConfig>(
  dataset: Dataset,
  options: Given,
  cutter: Cutter,
): Given {
  try {
    const open = resolvePlan({
      given: checkOptions('Training', TRAIN_OPTIONS, pickOptions(TRAIN_OPTIONS, options)),
    });
    const cut = open.refits && open.classical && cutForTest(dataset, open, cutter);
    if (!cut || cut.plan.validates) return options;
    const { train, validation } = cut.split();
    const held = subjectsOf(validation);
    const apart = held.length > 0 && !subjectsOf(train).some((one) => held.includes(one));
    return apart ? { ...options, validationSubjects: held } : options;
  } catch (error) {
    // The run will fail in the same way, and stop no other.
    if (error instanceof InputError) return options;
    throw error;
  }
}

export type Sides = Pick<Split, 'train' | 'validation' | 'test'>;

/**
 * Labelled data keeps its test subjects out, as `train` will. Data with no labels needs no test. A later
 * run may hide these labels under a budget, so a transform here reads on past the place where one ends.
 */
export function pretrainingSplit(dataset: Dataset, open: Plan): [Plan, Sides] {
  if (dataset.recordings.some(isLabelled) && open.testSubjects?.length !== 0) {
    const cut = cutForTest(dataset, open, cutWindowsPastLabels);
    return [cut.plan, cut.split()];
  }
  const { plan, windows: all } = cutAsPlanned(dataset, open, cutWindowsPastLabels);
  // The hold-outs work class by class, so every window is given the same one.
  const windows = { ...all, classes: [''], labels: new Int32Array(all.labels.length) };
  const tested = holdSubjects(windows, subjectsNamed(all, '--test-subjects', plan.testSubjects));
  const named = subjectsNamed(all, '--validation-subjects', plan.validationSubjects);
  const { kept, held } = plan.validationSubjects
    ? holdSubjects(tested.kept, named)
    : holdOut(tested.kept, VALIDATION_SHARE, 4, plan.seed, 'validation');
  return [plan, { train: kept, validation: held, test: tested.held }];
}
