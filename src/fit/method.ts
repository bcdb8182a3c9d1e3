/** A training method is a small object: its options, and the stages that it gives the one loop. */
import type { SolverOptions } from '../classical/solver.js';
import type { ModelFile } from '../model/file.js';
import type { Filled } from '../options/check.js';
import type { RuleSet } from '../options/rules.js';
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

export interface Method<Rules extends RuleSet = RuleSet> {
  /** The method's own options, with their defaults. */
  options: Rules;
  /** Its paper's backbone, where that was the default of version 1. */
  model?: string;
  /** For a method that pre-trains. */
  pretext?(context: Context, encoder: Network, options: Filled<Rules>): Pretext;
  /** For a method that gives windows labels before any model is fitted. */
  relabel?(
    data: TrainingData,
    options: Filled<Rules>,
    run: { augment?: string; seed?: number; defaults?: number },
    machine: SolverOptions,
  ): Promise<TrainingData>;
  pipeline(context: Context, options: Filled<Rules>): Pipeline;
}

export function defineMethod<Rules extends RuleSet>(method: Method<Rules>): Method<Rules> {
  return method;
}

/** Pre-trains the encoder on a pretext task, and then fits a classifier on it, frozen or fine-tuned. */
export function selfSupervised<Rules extends RuleSet>(
  method: Omit<Method<Rules>, 'pipeline'> & Required<Pick<Method<Rules>, 'pretext'>>,
): Method<Rules> {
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
