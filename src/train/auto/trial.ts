/** Short runs that stand for a full one, and what a full one will cost. */
import { recipeOf } from '../../classical/recipes.js';
import { selectWindows, type WindowSet } from '../../data/window-set.js';
import type { TrainingData } from '../../fit/context.js';
import { fitNetwork, type FitRequest } from '../../fit/fit-network.js';
import { fitClassifier } from '../../fit/fit.js';
import type { ModelFile } from '../../model/file.js';
import { stepsFor } from '../../plan/length.js';
import { hasNetwork, type Plan } from '../../plan/plan.js';
import { Network } from '../../runtime/network.js';
import { windowsIn } from '../../signal/windows.js';
import { classifierData } from '../prepare.js';
import type { Answers, Fold } from './judge.js';

const TRIAL_EXAMPLES = 1000;
/** Shorter trials of a network rank recipes badly. */
const TRIAL_STEPS = 300;
const PRETRAINING_LONGER = 2;
export const TIMED_STEPS = 12;
/** The hybrid's network takes most of a trial's time. It is left out where the ridge has this many times its say. */
const OUTWEIGHED = 3;

/** The plan with fewer steps and examples. Its augmentation, its gains and all else stay as they are. */
export function trialOf(plan: Plan, needsNetwork = false): Plan {
  const steps = Math.min(TRIAL_STEPS, plan.steps ?? Infinity);
  const pretraining = plan.pretraining && {
    ...plan.pretraining,
    steps: PRETRAINING_LONGER * steps,
  };
  const short = { ...plan, steps, pretraining, patience: undefined, workers: 0 };
  if (plan.model !== 'hybrid') return short;
  const { ridge, networkGain } = plan.classical!;
  const network = needsNetwork || ridge.gain < OUTWEIGHED * networkGain ? networkGain : 0;
  return {
    ...short,
    classical: recipeOf('hybrid', { ...plan.modelOptions, network, examples: TRIAL_EXAMPLES }),
  };
}

/** In the order of the windows' own classes. One that the fold had no label for is never chosen. */
function answersFor(model: ModelFile, windows: WindowSet): Float32Array {
  const network = new Network(model, model.preprocessing.scaling);
  const columns = windows.classes.map((name) => model.classes.indexOf(name));
  const inOrder = (logits: Float32Array): number[] => columns.map((at) => logits[at] ?? -Infinity);
  return Float32Array.from(windowsIn(windows).flatMap((window) => inOrder(network.run(window))));
}

export async function runTrial(
  { train, held, unlabelled }: Fold,
  trial: Plan,
  request: FitRequest,
): Promise<Answers> {
  const data = classifierData({ train, validation: selectWindows(train, []) }, trial);
  // A fold may keep all of the labels and none of the rest.
  const plain = { method: 'supervised', methodOptions: { copies: 0 } } as const;
  const plan = data.unlabelled.starts.length > 0 ? trial : { ...trial, ...plain };
  const { model } = await fitClassifier(data, plan, request);
  return { held: answersFor(model, held), unlabelled: answersFor(model, unlabelled) };
}

/** Times a few steps of the network, if the model has one. The first ones compile kernels, and do not count. */
export async function secondsPerStep(
  data: TrainingData,
  plan: Plan,
  request: FitRequest,
): Promise<number> {
  if (!hasNetwork(plan)) return 0;
  const times: number[] = [];
  await fitNetwork(
    { ...data, validation: selectWindows(data.validation, []) },
    { ...plan, steps: TIMED_STEPS, workers: 0 },
    { ...request, onProgress: () => times.push(performance.now()) },
  );
  return (times[TIMED_STEPS - 1] - times[TIMED_STEPS / 2 - 1]) / 1000 / (TIMED_STEPS / 2);
}

/** A step of pre-training takes two views, and counts as two. */
const VIEWS = 2;

/** The steps of a plan's network. */
export function stepsOfRun(
  { training, labelled }: TrainingData,
  plan: Plan,
): Record<'before' | 'classifier', number> {
  if (!hasNetwork(plan)) return { before: 0, classifier: 0 };
  const { pretraining, pretrainingLength } = plan;
  const taught = plan.method === 'self-training' ? training : labelled;
  return {
    before: pretraining
      ? VIEWS * stepsFor(training.starts.length, pretraining, pretrainingLength!)
      : 0,
    classifier: stepsFor(taught.starts.length, plan, plan.length),
  };
}
