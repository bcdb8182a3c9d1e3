/** One run, in memory: cut the data, choose the config, fit a model on the training side, and score it. */
import { startBackend, type BackendChoice } from '../backend/choose.js';
import { solverThreads } from '../classical/solver.js';
import type { Dataset } from '../data/dataset.js';
import { leftOutOf, leftOutText } from '../evaluate/left-out.js';
import type { Split } from '../data/split.js';
import { counted, listed } from '../data/words.js';
import { InputError } from '../errors.js';
import { fitClassifier } from '../fit/fit.js';
import { PRETRAINING_METHODS } from '../plan/methods.js';
import { classicalRecipeOf } from '../fit/models.js';
import type { FitOptions } from '../plan/fit-options.js';
import { encodeModel, type ModelFile } from '../model/file.js';
import { checkSearch, chooseConfig } from './auto/index.js';
import { forestBaseline } from './baseline.js';
import { optionsForBouts } from './bouts.js';
import { fitOptionsOf, type Config, type Request } from '../plan/request.js';
import { decoderOf } from './durations.js';
import { scoreTestEvents } from './events.js';
import type { Layout } from '../plan/examples.js';
import { scoreSide, type Metrics, type RunStart, type RunSummary } from './metrics.js';
import { noveltyOf } from './novelty.js';
import { TRAIN_OPTIONS } from '../plan/options.js';
import { prepareClassifier, type Prepared } from './prepare.js';
import { checkSizing, sizeModel } from './size.js';
import { cutForNoTest, cutForTest, type Cut } from './split.js';
import {
  fitRequestOf,
  readArguments,
  startOf,
  summaryOf,
  type Run,
  type Trained,
  type TrainOptions,
} from './start.js';
import { optionsForTakes } from '../takes/training.js';
import { backboneFor, checkUnseen, requestFor } from './transfer.js';
import { maySpendValidation, needsNoValidation } from './validation.js';

function warningsOn({ split, data, background }: Prepared, config: Config): string[] {
  const { labelled, validation } = data;
  const tested = new Set(split.test.labels);
  const unknown = split.test.classes.filter(
    (name, label) => tested.has(label) && !labelled.classes.includes(name),
  );
  const untested = labelled.classes.filter(
    (name) => name !== background && !tested.has(split.test.classes.indexOf(name)),
  );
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

/** Adds how the data became examples, and what of it did not. */
function withLayout(start: RunStart, { layout, windows }: Cut, { background }: Prepared): RunStart {
  const { dataset, reason, longestTake } = layout;
  const leftOut = leftOutOf(dataset, windows, background);
  const lost = leftOut ? leftOutText(leftOut, windows, { verb: 'used', remedy: 'Give' }) : [];
  return {
    ...start,
    ...(reason && { windowReason: reason }),
    ...(longestTake && { takes: true }),
    ...(background && { background }),
    ...(leftOut && { leftOut }),
    warnings: [...lost.map((text) => `${text}.`), ...start.warnings],
  };
}

/** Refuses options that the method would have to ignore. */
function checkPretraining({
  method = TRAIN_OPTIONS.method.fallback,
  pool,
  pretraining,
}: Request): void {
  if ((pool || pretraining) && !PRETRAINING_METHODS.some((name) => name === method)) {
    throw new InputError(
      `The method ${method} does not pre-train, so it takes neither --pool nor options for pre-training.`,
    );
  }
}

/** A model with no network never starts TensorFlow.js. */
async function backendFor(request: Request): Promise<BackendChoice> {
  if (classicalRecipeOf({ ...request, method: undefined })?.networkGain !== 0)
    return startBackend(request.backend, request.threads);
  const threads = solverThreads(request.threads);
  return { name: 'wasm', threads, description: `wasm on ${counted(threads, 'thread')}` };
}

/** The defaults that follow from the kind of data. */
function suitedTo(
  { longestTake, bouts }: Layout,
  options: FitOptions,
  { data }: Prepared,
): FitOptions {
  if (longestTake) return optionsForTakes(options);
  return bouts ? optionsForBouts(options, data.labelled.starts.length) : options;
}

interface Unscored extends Run<RunSummary, Split> {
  /** The model that the validation windows are new to. */
  validated: ModelFile;
  threads?: number;
  layout: Layout;
}

async function fitOn(
  dataset: Dataset,
  options: TrainOptions,
  cutFor: (dataset: Dataset, request: Request) => Cut,
): Promise<Unscored> {
  const began = performance.now();
  const { encoder, hooks, ...given } = readArguments(dataset, options);
  const request = encoder ? requestFor(encoder, dataset, given.request) : given.request;
  checkPretraining(request);
  checkSizing(request, encoder !== undefined);
  checkSearch(request, encoder !== undefined, hooks.resume !== undefined);

  const cut = cutFor(dataset, request);
  const backend = await backendFor(request);
  const { threads = request.threads } = backend;
  const { config: chosen, search } = await chooseConfig(request, cut, { ...hooks, began });
  const config = sizeModel(chosen, cut);
  const prepared = prepareClassifier(
    cut,
    needsNoValidation(config, cut.layout.longestTake !== undefined)
      ? { ...config, validationSubjects: [] }
      : config,
    encoder?.preprocessing,
  );
  const { split, data } = prepared;
  if (encoder) checkUnseen(encoder, dataset, split);
  const start = {
    ...withLayout(
      startOf(request, backend.description, prepared, warningsOn(prepared, config)),
      cut,
      prepared,
    ),
    ...(search && { search }),
  };

  const own = fitOptionsOf(config);
  const fitted = await fitClassifier(data, encoder ? own : suitedTo(cut.layout, own, prepared), {
    ...fitRequestOf(config, hooks, start),
    threads,
    refit: maySpendValidation(config),
    encoder: encoder && { backbone: backboneFor(encoder, split.train), weights: encoder.weights },
  });
  const decoder = decoderOf(cut.layout, prepared, config);
  const novelty = await noveltyOf(data, config, { threads, signal: hooks.signal });
  const file = { ...fitted.model, ...(decoder && { decoder }), ...(novelty && { novelty }) };
  const metrics = summaryOf(start, config, fitted, began);
  return {
    model: encodeModel(file),
    metrics,
    file,
    split,
    config,
    threads,
    layout: cut.layout,
    validated: fitted.beforeRefit ? { ...fitted.beforeRefit, decoder } : file,
  };
}

export async function runTraining(
  dataset: Dataset,
  options: TrainOptions = {},
): Promise<Run<Metrics, Split>> {
  const { validated, threads, layout, ...run } = await fitOn(dataset, options, cutForTest);
  const { file, metrics } = run;
  const { test, validation, by, meaning } = run.split;
  const events = scoreTestEvents(file, layout, run.split);
  const scores = {
    test: scoreSide(file, test),
    ...(events && { events: events.score }),
    ...(validation.starts.length > 0 && { validation: scoreSide(validated, validation) }),
    ...(metrics.model.name !== 'forest' && {
      baseline: await forestBaseline(run.split, validated !== file, metrics.seed, {
        threads,
        signal: options.signal,
      }),
    }),
  };
  return {
    ...run,
    tracks: events?.tracks,
    metrics: { ...scores, ...metrics, split: { by, meaning, ...metrics.split } },
  };
}

export function runOnAll(dataset: Dataset, options: TrainOptions): Promise<Run<RunSummary>> {
  return fitOn(dataset, options, cutForNoTest);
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
