/** A training method is a small object: its options, and the stages that it gives the one loop. */
import type { z } from 'zod';
import type { ModelFile } from '../model/file.js';
import { Classifier } from './classifier.js';
import type { Context } from './context.js';
import type { Network } from './network.js';
import { pretrainingStage, type Pretext } from './pretext.js';
import type { Stage } from './stage.js';

/** Every network is made before the first stage runs, so a checkpoint can restore them all. */
export interface Plan {
  stages: Stage[];
  result(): Promise<Pick<ModelFile, 'graph' | 'weights'> & Partial<ModelFile>>;
}

export interface Method<Schema extends z.ZodObject = z.ZodObject> {
  /** The method's own options, with their defaults. */
  options: Schema;
  /** The backbone that it uses unless told otherwise, where that is not the usual one. */
  model?: string;
  /** For a method that pre-trains. */
  pretext?(context: Context, encoder: Network, options: z.output<Schema>): Pretext;
  plan(context: Context, options: z.output<Schema>): Plan;
}

export function defineMethod<Schema extends z.ZodObject>(method: Method<Schema>): Method<Schema> {
  return method;
}

/** Pre-trains the encoder on a pretext task, and then fits a classifier on it, frozen or fine-tuned. */
export function selfSupervised<Schema extends z.ZodObject>(
  method: Omit<Method<Schema>, 'plan'> & Required<Pick<Method<Schema>, 'pretext'>>,
): Method<Schema> {
  return {
    ...method,
    plan(context, options) {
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
