/** Short runs that stand for a full one, and what a full one will cost. */
import { selectWindows, type WindowSet } from '../../data/window-set.js';
import { logitsOf } from '../../evaluate/logits.js';
import type { TrainingData } from '../../fit/context.js';
import { fitNetwork, stepsOfClassifier, type FitRequest } from '../../fit/fit-network.js';
import { fitClassifier } from '../../fit/fit.js';
import { stepsOfPretraining } from '../../fit/pretext.js';
import { classicalRecipeOf, modelNameFor } from '../../fit/models.js';
import type { FitOptions } from '../../plan/fit-options.js';
import type { ModelFile } from '../../model/file.js';
import { classifierData } from '../prepare.js';
import type { Answers, Fold } from './judge.js';

const TRIAL_EXAMPLES = 1000;
/** Shorter trials of a network rank recipes badly. */
const TRIAL_STEPS = 300;
const TRIAL_PRETRAINING_STEPS = 600;
export const PROBE_STEPS = 12;

/** Unless asked, the hybrid is tried without its network, which takes most of the time and has the smaller say. */
function trialOptions(options: FitOptions, withNetwork: boolean): FitOptions {
  const steps = Math.min(TRIAL_STEPS, options.steps ?? Infinity);
  const pretraining = { steps: (steps * TRIAL_PRETRAINING_STEPS) / TRIAL_STEPS };
  const short = { ...options, steps, pretraining, patience: undefined };
  if (modelNameFor(options) !== 'hybrid' || classicalRecipeOf(options)!.ridge.gain === 0)
    return short;
  const modelOptions = {
    ...options.modelOptions,
    ...(!withNetwork && { network: 0 }),
    examples: TRIAL_EXAMPLES,
  };
  return { ...short, model: 'hybrid', modelOptions };
}

/** In the order of the windows' own classes. One that the fold had no label for is never chosen. */
function answersFor(model: ModelFile, windows: WindowSet): Float32Array {
  const logits = logitsOf(model, windows);
  const columns = windows.classes.map((name) => model.classes.indexOf(name));
  return Float32Array.from({ length: windows.starts.length * columns.length }, (_, i) => {
    const column = columns[i % columns.length];
    return column < 0
      ? -Infinity
      : logits[Math.floor(i / columns.length) * model.classes.length + column];
  });
}

export async function runTrial(
  { train, held, unlabelled }: Fold,
  options: FitOptions,
  request: FitRequest,
  withNetwork = false,
): Promise<Answers> {
  const data = classifierData({ train, validation: selectWindows(train, []) });
  // A fold may keep all of the labels and none of the rest.
  const method =
    data.unlabelled.starts.length > 0 ? {} : { method: undefined, methodOptions: undefined };
  const { model } = await fitClassifier(
    data,
    trialOptions({ ...options, ...method }, withNetwork),
    request,
  );
  return { held: answersFor(model, held), unlabelled: answersFor(model, unlabelled) };
}

/** Times a few steps of the network, if the model has one. The first ones compile kernels, and do not count. */
export async function secondsPerStep(
  data: TrainingData,
  options: FitOptions,
  request: FitRequest,
): Promise<number> {
  if (classicalRecipeOf(options)?.networkGain === 0) return 0;
  const times: number[] = [];
  await fitNetwork(
    { ...data, validation: selectWindows(data.validation, []) },
    { ...options, steps: PROBE_STEPS },
    { ...request, onProgress: () => times.push(performance.now()) },
  );
  return (times[PROBE_STEPS - 1] - times[PROBE_STEPS / 2 - 1]) / 1000 / (PROBE_STEPS / 2);
}

/** A step of pre-training takes two views, and counts as two. */
const VIEWS = 2;

/** For one fold: the default with its network, and the same after pre-training. */
export const STEPS_TO_TRY_PRETRAINING = 2 * TRIAL_STEPS + VIEWS * TRIAL_PRETRAINING_STEPS;

export function stepsOfRun({ training, labelled }: TrainingData, options: FitOptions): number {
  const taught = options.method === 'self-training' ? training : labelled;
  const before = options.method === 'simclr' ? stepsOfPretraining(training.starts.length) : 0;
  return VIEWS * before + stepsOfClassifier(taught.starts.length, options);
}
