/** The forest's score on a run's own split: what a few seconds of training would have given. */
import type { Split } from '../data/split.js';
import { joinWindows, selectWindows } from '../data/window-set.js';
import type { FitRequest } from '../fit/fit-network.js';
import { fitClassifier } from '../fit/fit.js';
import { resolvePlan } from '../plan/resolve.js';
import { scoreSide, type Baseline } from './metrics.js';
import { classifierData } from './prepare.js';

/** `refitted` says that the run's model learned from the validation windows, so the forest does too. */
export async function forestBaseline(
  { train, validation, test }: Split,
  refitted: boolean,
  seed: number,
  machine: FitRequest,
): Promise<Baseline> {
  const plan = resolvePlan({ given: { model: 'forest', seed } });
  const sides = {
    train: refitted ? joinWindows(train, validation) : train,
    validation: selectWindows(train, []),
  };
  const { model } = await fitClassifier(classifierData(sides, plan), plan, machine);
  const { accuracy, macroF1 } = scoreSide(model, test);
  return { model: plan.model, accuracy, macroF1 };
}
