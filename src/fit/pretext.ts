/** Pre-training: a task that needs no labels, as a stage of the loop. */
import * as tf from '@tensorflow/tfjs-core';
import type { Transform } from '../augment/transform.js';
import type { Pairing } from './pairs.js';
import { likeliestClasses } from '../evaluate/score.js';
import { createLoader } from '../loader/loader.js';
import { overlay } from '../options/check.js';
import type { Batch } from '../signal/batch.js';
import { stepsFor } from './batches.js';
import type { Context } from './context.js';
import type { Training } from './network.js';
import { DEFAULT_RECIPE, type Recipe } from './recipe.js';
import type { Check } from './progress.js';
import type { Length, Stage } from './stage.js';
import { pairedFeeds } from './views.js';

/** A pretext task as a choice: each row of `scores` should be highest in its column of `truth`. */
export interface Guess {
  scores: tf.Tensor;
  truth: Int32Array;
}

export interface Pretext {
  views: readonly (Transform | undefined)[];
  pairing: Pairing;
  recipe?: Partial<Recipe>;
  /** What is trained beside the encoder. */
  weights: tf.Variable[];
  /** With no `training`, this is a check on validation windows, and must change nothing. */
  run(
    views: Batch[],
    training?: Training,
  ): { loss: tf.Scalar; guesses: () => Record<string, Guess> };
  afterStep?(): void;
}

const LENGTH: Length = { epochs: 30, leastSteps: 300, mostSteps: 2000 };
/** To match one part of the body with another takes longer to learn. */
const POOLED_LENGTH: Length = { epochs: 60, leastSteps: 300, mostSteps: 6000 };
const RELEASED_LENGTH: Length = { epochs: 15, leastSteps: 300, mostSteps: 1500 };

function lengthOf({ settings, data }: Context, { pairing }: Pretext): Length {
  if (settings.defaults === 1) return RELEASED_LENGTH;
  return data.pretraining.pooled && pairing.neighbourSeconds > 0 ? POOLED_LENGTH : LENGTH;
}

/** With the default recipe, and no pooling. */
export function stepsOfPretraining(windows: number): number {
  return stepsFor(windows, DEFAULT_RECIPE, LENGTH);
}

/** A check reads at most about this many windows, always the same ones, and each is its own partner. */
const CHECKED_WINDOWS = 512;

async function checkPretext(
  { data }: Context,
  pretext: Pretext,
  wantedSize: number,
): Promise<Check | undefined> {
  const windows = data.pretraining.validation;
  const batchSize = Math.min(wantedSize, windows.starts.length);
  if (batchSize < 2) return undefined;
  const { views } = pretext;
  const loader = createLoader(windows, {
    batchSize,
    views,
    scaling: data.scaling,
    seed: 0,
    shuffle: true,
    dropLast: true,
    workers: 0,
  });
  const count = Math.min(loader.batchesPerEpoch, Math.ceil(CHECKED_WINDOWS / batchSize));
  const tasks: Record<string, number> = {};
  let loss = 0;
  try {
    for await (const batch of loader.batches({ start: 0, count })) {
      const result = tf.tidy(() => {
        const { loss, guesses } = pretext.run(batch.views);
        return { loss, guesses: guesses() } as {
          loss: tf.Scalar;
          guesses: Record<string, Guess & tf.TensorContainerObject>;
        };
      });
      loss += (await result.loss.data())[0] / count;
      for (const [task, { scores, truth }] of Object.entries(result.guesses)) {
        const chosen = likeliestClasses(await scores.data<'float32'>(), scores.shape[1]!);
        const right = chosen.filter((column, row) => column === truth[row]).length;
        tasks[task] = (tasks[task] ?? 0) + right / truth.length / count;
      }
      tf.dispose(result);
    }
  } finally {
    loader.close();
  }
  const accuracies = Object.values(tasks);
  return { loss, accuracy: accuracies.reduce((a, b) => a + b) / accuracies.length, tasks };
}

export function pretrainingStage(
  context: Context,
  encoderWeights: tf.Variable[],
  pretext: Pretext,
): Stage {
  const recipe = overlay(DEFAULT_RECIPE, pretext.recipe, context.settings.pretraining);
  return {
    name: 'pre-training',
    recipe,
    length: lengthOf(context, pretext),
    weights: [...encoderWeights, ...pretext.weights],
    feeds: pairedFeeds(context.data.pretraining.train, pretext.views, pretext.pairing),
    loss: (feeds, training) => pretext.run(feeds.flat(), training).loss,
    afterStep: () => pretext.afterStep?.(),
    check: () => checkPretext(context, pretext, recipe.batchSize),
  };
}
