/** A run with no labels, which makes an encoder for a later one to start from. */
import { startBackend } from '../backend/choose.js';
import type { Dataset } from '../data/dataset.js';
import { fitEncoder, methodOptionsOf } from '../fit/fit-network.js';
import { pretrainingMethod } from '../fit/methods/index.js';
import { overlayRecipe, RECIPE_OPTIONS } from '../fit/recipe.js';
import { encodeModel } from '../model/file.js';
import { pickOptions } from '../options/check.js';
import { fitOptionsOf, type Config } from '../plan/request.js';
import type { RunSummary } from './metrics.js';
import { DEFAULT_PRETRAINING_METHOD } from '../plan/options.js';
import { prepareEncoder } from './prepare.js';
import { pretrainingSplit } from './split.js';
import {
  fitRequestOf,
  readArguments,
  startOf,
  summaryOf,
  type Run,
  type Trained,
  type TrainOptions,
} from './start.js';
import { subjectMarks } from './transfer.js';

function warningsOn(config: Config): string[] {
  const { augment = 'none', method } = config;
  const ignoresIt = (method === 'multitask' || method === 'cpc') && methodOptionsOf(config).raw;
  return augment === 'none' || !ignoresIt
    ? []
    : [`The method ${method} does not use --augment in pre-training. Give it to train --from.`];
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
): Promise<Run<RunSummary>> {
  const began = performance.now();
  const { request, hooks } = readArguments(dataset, options);
  const config: Config = {
    ...request,
    method: pretrainingMethod(request.method ?? DEFAULT_PRETRAINING_METHOD),
    // A preset's own recipe is for its classifier, so only the caller's applies to pre-training.
    pretraining: overlayRecipe(request.pretraining ?? {}, pickOptions(RECIPE_OPTIONS, options)),
    freeze: undefined,
  };
  const prepared = prepareEncoder(pretrainingSplit(dataset, config), config);
  const { split, data } = prepared;
  const backend = await startBackend(config.backend, config.threads);
  const start = startOf(config, backend.description, prepared, warningsOn(config));

  const fitted = await fitEncoder(data, fitOptionsOf(config), fitRequestOf(config, hooks, start));
  const pretrainedOn = subjectMarks(dataset, split.train, split.validation);
  return {
    model: encodeModel({ ...fitted.model, pretrainedOn }),
    metrics: summaryOf(start, config, fitted, began),
    file: fitted.model,
    split,
    config,
  };
}
