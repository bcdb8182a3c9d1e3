/** A training method is a small object that gives the one loop its stages. */
import type { SolverOptions } from '../classical/solver.js';
import type { ModelFile } from '../model/file.js';
import type { MethodName, MethodSettings } from '../plan/methods.js';
import type { Plan } from '../plan/plan.js';
import { Classifier } from './classifier.js';
import type { Context, TrainingData } from './context.js';
import type { Network } from './network.js';
import { pretrainingStage, type Pretext } from './pretext.js';
import type { Stage } from './stage.js';

/**
 * Stages to run in order, and the model that they leave. There may be none, where `result` needs no
 * gradient steps. Every network is made before the first stage runs, so a checkpoint can restore them all.
 */
export interface Pipeline {
  stages: Stage[];
  result(): Promise<Pick<ModelFile, 'graph' | 'weights'> & Partial<ModelFile>>;
}

/** Its options and their defaults are declared in plan/methods.ts. */
export interface Method<Name extends MethodName = MethodName> {
  /** For a method that pre-trains. */
  pretext?(context: Context, encoder: Network, options: MethodSettings<Name>): Pretext;
  /** For a method that gives windows labels before any model is fitted. */
  relabel?(
    data: TrainingData,
    options: MethodSettings<Name>,
    plan: Plan,
    machine: SolverOptions,
  ): Promise<TrainingData> | TrainingData;
  pipeline(context: Context, options: MethodSettings<Name>): Pipeline;
}

/** Pre-trains the encoder on a pretext task, and then fits a classifier on it, frozen or fine-tuned. */
export function selfSupervised<Name extends MethodName>(
  method: Required<Pick<Method<Name>, 'pretext'>>,
): Method<Name> {
  return {
    ...method,
    pipeline(context, options) {
      const encoder = context.encoder();
      const pretraining = pretrainingStage(
        context,
        encoder.trainable,
        method.pretext(context, encoder, options),
      );
      const classifier = new Classifier(context, [encoder]);
      return { stages: [pretraining, classifier.stage()], result: () => classifier.result() };
    },
  };
}
