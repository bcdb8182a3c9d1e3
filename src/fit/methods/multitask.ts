/**
 * Multi-task self-supervision as in Qian et al., "Transfer Learning Model Knowledge Across Multi-Sensors
 * Locations Over Body Sensor Network". One binary head for each transform says whether it was applied.
 */
import * as tf from '@tensorflow/tfjs-core';
import { addAll } from '../../backend/add-all.js';
import { ops } from '../../backend/choose.js';
import { InputError } from '../../errors.js';
import type { Operation } from '../../model/graph.js';
import { count, numberFrom, oneOrMore, text, withDefault } from '../../options/rules.js';
import { selfSupervised } from '../method.js';
import { viewOf } from '../policies.js';
import { asRows, indices, stackViews } from '../tensors.js';
import { RAW, viewSpec } from '../views.js';
import { EIGHT_TASKS } from './released.js';

/** Each is a large change to the movement or the pose. Some of the paper's are too faint to learn from. */
const TASKS = ['reverse', 'permute', 'negate', 'timeWarp(sigma=0.4)'];

const BATCH_SIZE = 24;

/** Binary cross-entropy of `[2B, 1]` logits, of which the second half are the transformed windows. */
export function detectionLoss(logits: tf.Tensor): {
  loss: tf.Scalar;
  scores: tf.Tensor;
  truth: Int32Array;
} {
  const [rows] = logits.shape;
  const truth = indices(rows, (row) => Number(row >= rows / 2));
  // A sigmoid is a softmax against a logit of zero.
  const scores = tf.concat([tf.zeros([rows, 1]), logits], 1);
  const loss = ops().contrast(scores, {
    rowGroups: truth,
    columnGroups: indices(2),
    temperature: 1,
  });
  return { loss, scores, truth };
}

export const multitask = selfSupervised({
  options: {
    tasks: oneOrMore(text),
    /** One for each task. Eight with no `tasks` are for the paper's. The default is 1 for all. */
    taskWeights: oneOrMore(numberFrom(0)),
    /** The paper's heads have 1728 and 512 units. */
    hiddenUnits: withDefault(oneOrMore(count), [64]),
    raw: RAW,
    perSubject: withDefault(count, BATCH_SIZE),
  },

  pretext(context, encoder, { hiddenUnits, raw, perSubject, ...given }) {
    const tasks =
      given.tasks ?? (given.taskWeights?.length === EIGHT_TASKS.length ? EIGHT_TASKS : TASKS);
    const { taskWeights = tasks.map(() => 1) } = given;
    if (taskWeights.length !== tasks.length) {
      throw new InputError(
        `There are ${tasks.length} tasks and ${taskWeights.length} taskWeights. Give one for each.`,
      );
    }
    const layers = hiddenUnits.map((units): Operation => ({
      kind: 'dense',
      units,
      activation: 'leakyRelu',
    }));
    const heads = tasks.map((_, task) =>
      context.head(`task${task + 1}-head`, context.shapeOf(), [
        ...layers,
        { kind: 'dense', units: 1 },
      ]),
    );
    const view = raw ? 'none' : viewSpec(context);
    return {
      views: [view, ...tasks.map((task) => (raw ? task : `${view},${task}`))].map(viewOf),
      pairing: { neighbourSeconds: 0, perSubject },
      // Each window goes through the encoder once for each task, and once for none.
      recipe: { batchSize: BATCH_SIZE },
      weights: heads.flatMap((head) => head.trainable),
      run(batches, training) {
        const [plain, ...transformed] = tf.split(
          encoder.run(stackViews(batches), training),
          batches.length,
        );
        const results = heads.map((head, task) =>
          detectionLoss(asRows(head.run(tf.concat([plain, transformed[task]])))),
        );
        return {
          loss: addAll(results.map(({ loss }, task) => tf.mul<tf.Scalar>(loss, taskWeights[task]))),
          guesses: () => Object.fromEntries(results.map((guess, task) => [tasks[task], guess])),
        };
      },
    };
  },
});
