/** Runs that keep their work in a folder: the config, checkpoints, the model and its metrics. */
import { existsSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { cpus } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Dataset } from '../data/dataset.js';
import { InputError } from '../errors.js';
import { readModel } from '../evaluate/read-model.node.js';
import { writeFileAtomic } from '../io/atomic.js';
import { writeLayout } from '../io/layout/file.js';
import { encodeModel, MODEL_FILE_NAME } from '../model/file.js';
import { checkOptions, pickOptions } from '../options/check.js';
import { TRAIN_OPTIONS } from '../plan/options.js';
import { REPORT } from '../report/html.js';
import { repeatsPage } from '../report/repeats-page.js';
import { runPage, type Reported } from '../report/run-page.js';
import { repeatsOf, summariseRuns, type CrossValidation } from '../train/cross-validate.js';
import type { Metrics, Outline, RunSummary } from '../train/metrics.js';
import { runPretraining } from '../train/pretrain.js';
import { mergeRunConfigs, RUN_OPTIONS, type RunConfig } from '../train/run-config.js';
import { dryRun, runOnAll, runTraining } from '../train/run.js';
import type { Run, RunHooks, TrainOptions } from '../train/start.js';
import { isRunConfig, readConfig, writeConfig, writeJson } from './config-file.js';
import { namesIn, withLock } from './lock.js';
import { writeReport } from './write-report.js';

export const CONFIG = 'config.json';
export const CHECKPOINT = 'checkpoint.safetensors';
/** Written last, so a folder that has it is a finished run. */
export const METRICS = 'metrics.json';

const LAYOUT = 'used-layout.json';

const RESULTS = [CHECKPOINT, MODEL_FILE_NAME, METRICS, REPORT];
const REPEAT_FOLDER = /^(trial-\d+(-fold-\d+)?|fold-\d+)$/;

export interface FolderOptions extends Pick<
  RunHooks,
  'onStart' | 'onCandidate' | 'onProgress' | 'signal'
> {
  /** Go on from the folder's checkpoint, or from the start if it has none. */
  resume?: boolean;
  /** Replace the run that the folder holds. */
  overwrite?: boolean;
  /** Called before each of several folds or trials. */
  onRepeat?: (name: string, number: number, total: number) => void;
  /** For trouble that does not stop the run. The default is a process warning. */
  onWarning?: (message: string) => void;
}

export function resultsIn(folder: string): string[] {
  return namesIn(folder).flatMap((name) => {
    const path = join(folder, name);
    return RESULTS.includes(name) ? [path] : REPEAT_FOLDER.test(name) ? resultsIn(path) : [];
  });
}

/**
 * Refuses a folder that holds a run, unless told what to do with it. With `resume`, gives the stored
 * options under the given ones.
 */
export async function configForFolder(
  folder: string,
  config: RunConfig,
  { resume, overwrite }: FolderOptions,
): Promise<RunConfig> {
  checkOptions('Training', RUN_OPTIONS, config);
  if (resume && overwrite) throw new InputError('Give --resume or --overwrite, not both.');
  if (resultsIn(folder).length > 0 && !resume && !overwrite) {
    throw new InputError(
      `${folder} already holds a run. Give --resume to go on with it, --overwrite to replace it, or another --out.`,
    );
  }
  const encoder = config.from === undefined ? '' : resolve(config.from);
  if (encoder === resolve(folder) || encoder === resolve(folder, MODEL_FILE_NAME))
    throw new InputError(`The run would replace its encoder in ${folder}. Give another --out.`);
  const stored = join(folder, CONFIG);
  if (overwrite || !existsSync(stored)) return config;
  if (resume) return mergeRunConfigs(await readConfig(stored), config);
  if (await isRunConfig(stored)) return config;
  throw new InputError(
    `${stored} is not a run's config, and the run would replace it. Give another --out.`,
  );
}

/** Does the work with the folder locked, and with the config that `configForFolder` gives. */
export function withFolder<Result>(
  folder: string,
  given: RunConfig,
  options: FolderOptions,
  work: (config: RunConfig) => Promise<Result>,
): Promise<Result> {
  return withLock(folder, async () => work(await configForFolder(folder, given, options)));
}

/** Only now, with the new run known to be sound, does an old one go. */
async function openFolder(
  { layout }: Dataset,
  folder: string,
  config: RunConfig,
  overwrite = false,
): Promise<void> {
  const old = overwrite ? [...resultsIn(folder), join(folder, LAYOUT)] : [];
  await Promise.all(old.map((path) => rm(path, { force: true })));
  await writeConfig(join(folder, CONFIG), config);
  if (layout) await writeLayout(join(folder, LAYOUT), layout);
}

async function optionsOf(config: RunConfig): Promise<TrainOptions> {
  const from =
    config.from === undefined ? undefined : encodeModel((await readModel(config.from)).file);
  return { ...pickOptions(TRAIN_OPTIONS, config), from };
}

/** @internal What a config would train, or with folds or trials the first of its runs. It writes nothing. */
export async function dryRunOf(dataset: Dataset, config: RunConfig): Promise<Outline> {
  const [{ changes }] = config.folds ? repeatsOf(dataset, config) : [{ changes: {} }];
  return dryRun(dataset, { ...(await optionsOf(config)), ...changes });
}

async function inFolder<Result extends Reported>(
  dataset: Dataset,
  folder: string,
  config: RunConfig,
  { resume, overwrite, onStart, onCandidate, onProgress, onWarning, signal }: FolderOptions,
  run: (options: TrainOptions) => Promise<Result>,
): Promise<Result> {
  const checkpoint = join(folder, CHECKPOINT);
  if (resume && !existsSync(checkpoint) && existsSync(join(folder, MODEL_FILE_NAME))) {
    throw new InputError(
      `${folder} has a model and no checkpoint to resume from. Give --overwrite to train again, or another --out.`,
    );
  }
  const resuming = resume && existsSync(checkpoint);
  // A search that got as far as a checkpoint has stored its winner, and is not run again.
  if (resuming && config.method === 'auto') {
    const winner = await readConfig(join(folder, CONFIG));
    const { method, methodOptions, defaults } = winner;
    const chosen = { method, methodOptions, defaults, budget: undefined };
    config = { ...mergeRunConfigs(winner, config), ...chosen };
  }
  const result = await run({
    ...(await optionsOf(config)),
    resume: resuming ? await readFile(checkpoint) : undefined,
    onCheckpoint: (bytes) => writeFileAtomic(checkpoint, bytes),
    async onStart(start) {
      await onStart?.(start);
      if (start.search) config = { ...start.search.winner, read: config.read };
      await openFolder(dataset, folder, config, overwrite);
    },
    onCandidate,
    onProgress,
    signal,
  });
  await writeFileAtomic(join(folder, MODEL_FILE_NAME), result.model);
  const processor = cpus()[0]?.model.trim() ?? process.arch;
  await writeReport(folder, () => runPage(result, config, processor), onWarning);
  await writeJson(join(folder, METRICS), result.metrics);
  return result;
}

/** @internal In a folder that `withFolder` holds. */
export function trainOnceInFolder(
  dataset: Dataset,
  folder: string,
  config: RunConfig,
  options: FolderOptions,
): Promise<Run> {
  return inFolder(dataset, folder, config, options, (all) => runTraining(dataset, all));
}

async function trainEach(
  dataset: Dataset,
  folder: string,
  config: RunConfig,
  options: FolderOptions,
): Promise<Metrics | CrossValidation | RunSummary> {
  const { folds, trials, ...each } = config;
  const once = folds === undefined && (trials ?? 1) === 1;
  const isOwn = (path: string): boolean => dirname(path) === dirname(join(folder, CONFIG));
  const checkpoints = resultsIn(folder).filter((path) => path.endsWith(CHECKPOINT));
  if (options.resume && checkpoints.some((path) => isOwn(path) !== once)) {
    throw new InputError(
      `${folder} holds a run with other --folds or --trials. Resume with the same ones, or give another --out.`,
    );
  }
  if (once && config.testSubjects?.length === 0) {
    return (await inFolder(dataset, folder, config, options, (all) => runOnAll(dataset, all)))
      .metrics;
  }
  if (once) return (await trainOnceInFolder(dataset, folder, config, options)).metrics;

  const repeats = repeatsOf(dataset, config);
  const runs: CrossValidation['runs'] = [];
  for (const { name, changes } of repeats) {
    options.onRepeat?.(name, runs.length + 1, repeats.length);
    const onStart: RunHooks['onStart'] = async (start) => {
      await options.onStart?.(start);
      if (runs.length === 0) await openFolder(dataset, folder, config, options.overwrite);
    };
    const run = await trainOnceInFolder(
      dataset,
      join(folder, name),
      { ...each, ...changes },
      { ...options, onStart },
    );
    runs.push({ name, ...run.metrics });
  }
  const summary = summariseRuns(runs);
  await writeReport(folder, () => repeatsPage(summary, config), options.onWarning);
  await writeJson(join(folder, METRICS), summary);
  return summary;
}

/** Whether `trainInFolder` gave the summary of several folds or trials. */
export function isCrossValidation(
  result: Metrics | CrossValidation | RunSummary,
): result is CrossValidation {
  return 'runs' in result;
}

/** Whether it gave one run with a test score. What is neither is a run with no test subjects. */
export function isScored(result: Metrics | CrossValidation | RunSummary): result is Metrics {
  return 'test' in result && !isCrossValidation(result);
}

/** One run, unscored if `testSubjects` is empty; or with `folds` or `trials` one in a folder of its own for each. */
export function trainInFolder(
  dataset: Dataset,
  folder: string,
  given: RunConfig,
  options: FolderOptions = {},
): Promise<Metrics | CrossValidation | RunSummary> {
  return withFolder(folder, given, options, (config) =>
    trainEach(dataset, folder, config, options),
  );
}

export function pretrainInFolder(
  dataset: Dataset,
  folder: string,
  given: RunConfig,
  options: FolderOptions = {},
): Promise<RunSummary> {
  return withFolder(folder, given, options, async (config) => {
    const unused = (['from', 'folds', 'trials'] as const).find(
      (name) => config[name] !== undefined,
    );
    if (unused) throw new InputError(`Pre-training takes no "${unused}".`);
    return (await inFolder(dataset, folder, config, options, (all) => runPretraining(dataset, all)))
      .metrics;
  });
}
