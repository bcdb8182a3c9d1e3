/** What training a classifier and pre-training an encoder share: how a run begins, and its summary. */
import type { Dataset } from '../data/dataset.js';
import type { EventTrack } from '../evaluate/events.js';
import { decodeCheckpoint } from '../fit/checkpoint.js';
import type { TrainingData } from '../fit/context.js';
import type { FitRequest, Fitted } from '../fit/fit-network.js';
import type { LoopHooks } from '../fit/progress.js';
import { decodeModel, type ModelFile } from '../model/file.js';
import { check } from '../signal/checks.js';
import { requestOf, type Config, type Request, type TrainConfig } from '../plan/request.js';
import {
  describeModel,
  METRICS_VERSION,
  summariseSplit,
  type Candidate,
  type Metrics,
  type RunStart,
  type RunSummary,
} from './metrics.js';
import { TRAIN_OPTIONS } from '../plan/options.js';
import type { Prepared } from './prepare.js';
import type { Sides } from './split.js';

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
export interface Run<Report = Metrics, Parts extends Sides = Sides> extends Trained<Report> {
  file: ModelFile;
  split: Parts;
  config: Config;
  /** The true and predicted events of the test recordings. */
  tracks?: EventTrack[];
}

/** For a program that passes a path, or a promise of the data. */
export function checkDataset(dataset: Dataset): void {
  check(
    Array.isArray(dataset?.recordings),
    'The data',
    'what `await readData(path)` gives',
    dataset,
  );
}

/** Takes a caller's options apart, and checks them. */
export function readArguments(
  dataset: Dataset,
  options: TrainOptions,
): { request: Request; encoder?: ModelFile; hooks: RunHooks } {
  checkDataset(dataset);
  const { from, onStart, onCandidate, onProgress, onCheckpoint, resume, signal, ...rest } = options;
  // A checkpoint goes on with the defaults that its run began with.
  if (resume && (decodeCheckpoint(resume).defaults ?? 1) === 1) rest.defaults ??= 1;
  return {
    request: requestOf(rest),
    encoder: from && decodeModel(from, 'The encoder'),
    hooks: { onStart, onCandidate, onProgress, onCheckpoint, resume, signal },
  };
}

function windowsOf({ labelled }: TrainingData): RunStart['windows'] {
  const { channels, rateHz, length, hop } = labelled;
  return { channels: channels.map(({ name }) => name), rateHz, length, hop };
}

const MULTITASK_WARNING =
  'multitask can score below training from scratch: by up to 5 points of macro F1 where it was measured. simclr gained there.';

/** @internal */
export function startOf(
  { method = TRAIN_OPTIONS.method.fallback }: Request,
  backend: string,
  { split, data }: Prepared<Sides>,
  given: string[],
): RunStart {
  const warnings = method === 'multitask' ? [...given, MULTITASK_WARNING] : given;
  return { method, backend, split: summariseSplit(split), windows: windowsOf(data), warnings };
}

/** @internal */
export function fitRequestOf({ workers }: Config, hooks: RunHooks, start: RunStart): FitRequest {
  return { ...hooks, workers, onReady: () => hooks.onStart?.(start) };
}

/** @internal `began` is `performance.now()` when the run did. */
export function summaryOf(
  start: RunStart,
  { seed = TRAIN_OPTIONS.seed.fallback }: Config,
  { name, model, stages, beforeRefit }: Fitted,
  began: number,
): RunSummary {
  return {
    version: METRICS_VERSION,
    ...start,
    seed,
    model: describeModel(name, model),
    stages,
    ...(beforeRefit && { refitted: true }),
    seconds: (performance.now() - began) / 1000,
  };
}
