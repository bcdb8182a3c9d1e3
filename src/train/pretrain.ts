/** A run with no labels, which makes an encoder for a later one to start from. */
import { startBackend } from '../backend/choose.js';
import type { Dataset } from '../data/dataset.js';
import { fitNetwork } from '../fit/fit-network.js';
import { encodeModel } from '../model/file.js';
import type { RunSummary } from './metrics.js';
import { prepareEncoder } from './prepare.js';
import { pretrainingSplit } from './split.js';
import {
  outlineOf,
  readArguments,
  summaryOf,
  type Run,
  type TrainArguments,
  type Trained,
  type TrainOptions,
} from './start.js';
import { subjectMarks } from './transfer.js';

/**
 * Trains an encoder with no labels, by `simclr` unless another method is given. The options for
 * optimising, such as `epochs`, are those of the pre-training here.
 */
export async function pretrain<Method extends TrainOptions['method'], Given extends object>(
  dataset: Dataset,
  options: Omit<TrainArguments<Method, Given>, 'from'> = {},
): Promise<Trained<RunSummary>> {
  const { model, metrics } = await runPretraining(dataset, options);
  return { model, metrics };
}

/** @internal */
export async function runPretraining(
  dataset: Dataset,
  options: TrainArguments,
): Promise<Run<RunSummary>> {
  const began = performance.now();
  const { plan: open, hooks } = readArguments(dataset, options, true);
  const prepared = prepareEncoder(...pretrainingSplit(dataset, open));
  const { split, data, plan } = prepared;
  const start = {
    ...outlineOf(prepared),
    backend: (await startBackend(plan.backend, plan.threads)).description,
  };
  const fitted = await fitNetwork(data, plan, { ...hooks, onReady: () => hooks.onStart?.(start) });
  const pretrainedOn = subjectMarks(dataset, split.train, split.validation);
  const model = encodeModel({ ...fitted.model, pretrainedOn });
  return { model, metrics: summaryOf(start, plan, fitted, began), file: fitted.model, split, plan };
}
