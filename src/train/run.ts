/** One run, in memory: split the data, fit a model on the training side, and score it. */
import { startBackend } from '../backend/choose.js';
import type { Dataset } from '../data/dataset.js';
import type { Split } from '../data/split.js';
import { listed } from '../data/words.js';
import { InputError } from '../errors.js';
import { decodeModel, encodeModel, type ModelFile } from '../model/file.js';
import type { Material } from '../fit/context.js';
import {
  fitClassifier,
  fitEncoder,
  methodOf,
  modelNameOf,
  type FitRequest,
  type Fitted,
} from '../fit/fit.js';
import type { LoopHooks } from '../fit/progress.js';
import { overlayRecipe, recipeSchema } from '../fit/recipe.js';
import { optionsFor, overlay } from '../fit/schema.js';
import { searchRecipe } from './auto/search.js';
import { fitOptionsOf, settle, type Settled, type TrainConfig } from './config.js';
import { filtered, filterOf } from './filter.js';
import {
  describeModel,
  METRICS_VERSION,
  scoreSide,
  summariseSplit,
  type RunSummary,
  type Candidate,
  type Metrics,
  type RunStart,
  type SplitSummary,
} from './metrics.js';
import {
  classifierMaterial,
  encoderMaterial,
  checkDataset,
  noSplit,
  pretrainingSplit,
  splitOf,
  withinBudget,
} from './prepare.js';
import { backboneFor, checkUnseen, configFor, subjectMarks } from './transfer.js';

export interface RunHooks extends LoopHooks {
  /** Called once the data and the options are known to be good, before the first step. */
  onStart?: (start: RunStart) => void | Promise<void>;
  /** With `auto`: called after each recipe that it tries. */
  onCandidate?: (candidate: Candidate) => void;
}

export interface TrainOptions extends TrainConfig, RunHooks {
  /** The model file of an encoder that `pretrain` made. */
  from?: Uint8Array;
}

export interface Trained<Report = Metrics> {
  /** The model file, for `loadModel` or to be saved as model.safetensors. */
  model: Uint8Array;
  metrics: Report;
}

/** With what a report needs beyond the metrics. */
export interface Run<Report = Metrics> extends Trained<Report> {
  file: ModelFile;
  split: Split;
  config: Settled;
}

function separate(
  dataset: Dataset,
  options: TrainOptions,
): { config: Settled; from?: ModelFile; hooks: RunHooks } {
  checkDataset(dataset);
  const { from, onStart, onCandidate, onProgress, onCheckpoint, resume, signal, ...config } =
    options;
  return {
    config: settle(config),
    from: from && decodeModel(from, 'The encoder'),
    hooks: { onStart, onCandidate, onProgress, onCheckpoint, resume, signal },
  };
}

async function begin(
  config: Settled,
  data: Material,
  split: SplitSummary,
  warnings: string[],
): Promise<RunStart> {
  const { description } = await startBackend(config.backend, config.threads);
  const { channels, rateHz, length, hop } = data.labelled;
  const windows = { channels: channels.map(({ name }) => name), rateHz, length, hop };
  return { method: config.method ?? 'supervised', backend: description, split, windows, warnings };
}

function requestOf(config: Settled, hooks: RunHooks, start: RunStart): FitRequest {
  return { ...hooks, workers: config.workers, onPlan: () => hooks.onStart?.(start) };
}

function warningsOn(split: Split, { labelled, validation }: Material, config: Settled): string[] {
  const tested = new Set(split.test.labels);
  const unknown = split.test.classes.filter(
    (name, label) => tested.has(label) && !labelled.classes.includes(name),
  );
  const untested = labelled.classes.filter((name) => !tested.has(split.test.classes.indexOf(name)));
  return [
    split.by === 'random' && split.meaning,
    unknown.length > 0 &&
      `No training window is labelled ${listed(unknown)}, so those test windows will all be wrong.`,
    tested.size > 0 &&
      untested.length > 0 &&
      `No test window is labelled ${listed(untested)}, so the score says nothing of that.`,
    config.patience !== undefined &&
      validation.starts.length === 0 &&
      'There are no validation windows, so nothing can stop early.',
  ].filter((warning) => warning !== false);
}

function pretrainingWarnings(config: Settled): string[] {
  const { augment = 'none', method } = config;
  const takesViews = 'views' in methodOf(fitOptionsOf(config)).options.shape;
  return augment === 'none' || takesViews
    ? []
    : [`The method ${method} does not use --augment in pre-training. Give it to train --from.`];
}

function summaryOf(
  start: RunStart,
  config: Settled,
  name: string,
  { model, stages }: Fitted,
  began: number,
): RunSummary {
  return {
    version: METRICS_VERSION,
    ...start,
    seed: config.seed ?? 0,
    model: describeModel(name, model),
    stages,
    seconds: (performance.now() - began) / 1000,
  };
}

/** Refuses options that the method would have to ignore. */
function checkFit(config: Settled, from: ModelFile | undefined): void {
  const { method = 'supervised', pool, pretraining, budget } = config;
  if ((pool || pretraining) && !methodOf(fitOptionsOf(config)).pretext) {
    throw new InputError(
      `The method ${method} does not pre-train, so it takes neither --pool nor options for pre-training.`,
    );
  }
  if (budget !== undefined && method !== 'auto')
    throw new InputError('--budget is for --method auto.');
  if (from && method === 'auto')
    throw new InputError('auto chooses the network itself. Leave out --from, or name a method.');
}

async function fitOn(
  dataset: Dataset,
  options: TrainOptions,
  divide: typeof splitOf,
): Promise<Run<RunSummary>> {
  const began = performance.now();
  const { from, hooks, config: given } = separate(dataset, options);
  const asked = from ? configFor(from, dataset, given) : given;
  checkFit(asked, from);
  // Once it has chosen, auto trains on the validation subjects too, unless they were named.
  const dividing =
    asked.method === 'auto' ? { validationSubjects: [], ...overlay({}, asked) } : asked;
  const raw = withinBudget(divide(dataset, dividing), dividing);
  const filter = from ? from.preprocessing.filter : filterOf(asked, raw.train.rateHz);
  const split = filtered(dataset, raw, asked, filter);
  if (from) checkUnseen(from, dataset, split);
  const materialOf = (sides: Pick<Split, 'train' | 'validation'>): Material =>
    classifierMaterial(dataset, sides, asked, { filter, scaling: from?.preprocessing.scaling });
  const data = materialOf(split);
  const encoder = from && { backbone: backboneFor(from, split.train), weights: from.weights };
  let start = await begin(asked, data, summariseSplit(split), warningsOn(split, data, asked));
  if (asked.method === 'auto') {
    const { train, validation } = split;
    const search = await searchRecipe(dividing, {
      ...hooks,
      split: { train, validation },
      materialOf,
      began,
    });
    start = { ...start, search };
  }
  const config = start.search?.winner ?? asked;

  const fitted = await fitClassifier(data, fitOptionsOf(config), {
    ...requestOf(config, hooks, start),
    encoder,
  });

  const metrics = summaryOf(
    start,
    config,
    from ? 'pre-trained' : modelNameOf(fitOptionsOf(config)),
    fitted,
    began,
  );
  return { model: encodeModel(fitted.model), metrics, file: fitted.model, split, config };
}

export async function runTraining(dataset: Dataset, options: TrainOptions = {}): Promise<Run> {
  const run = await fitOn(dataset, options, splitOf);
  const { file, metrics } = run;
  const { test, validation, by, meaning } = run.split;
  const scores = {
    test: await scoreSide(file, test),
    ...(validation.starts.length > 0 && { validation: await scoreSide(file, validation) }),
  };
  return { ...run, metrics: { ...scores, ...metrics, split: { by, meaning, ...metrics.split } } };
}

export function runOnAll(dataset: Dataset, options: TrainOptions): Promise<Run<RunSummary>> {
  return fitOn(dataset, options, noSplit);
}

/** Trains a classifier on every labelled window, for use once a recipe is chosen. Nothing is left to score it on. */
export async function trainOnAll(
  dataset: Dataset,
  options: TrainOptions = {},
): Promise<Trained<RunSummary>> {
  const { model, metrics } = await runOnAll(dataset, options);
  return { model, metrics };
}

/** Trains a classifier on the training subjects, and scores it on the test subjects. */
export async function train(dataset: Dataset, options: TrainOptions = {}): Promise<Trained> {
  const { model, metrics } = await runTraining(dataset, options);
  return { model, metrics };
}

/**
 * Trains an encoder with no labels, by `simclr` unless another method is given. The options for
 * optimising, such as `epochs`, are those of the pre-training here.
 */
export async function pretrain(
  dataset: Dataset,
  options: Omit<TrainOptions, 'from'> = {},
): Promise<Trained<RunSummary>> {
  const { model, metrics } = await runPretraining(dataset, options);
  return { model, metrics };
}

export async function runPretraining(
  dataset: Dataset,
  options: Omit<TrainOptions, 'from'>,
): Promise<Omit<Run<RunSummary>, 'split'> & { split: Pick<Split, keyof SplitSummary> }> {
  const began = performance.now();
  const { hooks, config: given } = separate(dataset, options);
  const pretraining = overlayRecipe(given.pretraining ?? {}, optionsFor(recipeSchema, options));
  const config: Settled = {
    ...given,
    method: given.method ?? 'simclr',
    pretraining,
    freeze: undefined,
  };
  const raw = pretrainingSplit(dataset, config);
  const filter = filterOf(config, raw.train.rateHz);
  const split = filtered(dataset, raw, config, filter);
  const data = { ...encoderMaterial(split, config), filter };
  const start = await begin(
    config,
    data,
    summariseSplit({ ...split, ...data.pretraining }),
    pretrainingWarnings(config),
  );

  const fitted = await fitEncoder(data, fitOptionsOf(config), requestOf(config, hooks, start));

  const pretrainedOn = subjectMarks(dataset, split.train, split.validation);
  return {
    model: encodeModel({ ...fitted.model, pretrainedOn }),
    metrics: summaryOf(start, config, modelNameOf(fitOptionsOf(config)), fitted, began),
    file: fitted.model,
    split: { ...split, ...data.pretraining },
    config,
  };
}
