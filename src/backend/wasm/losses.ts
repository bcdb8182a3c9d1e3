/** Cross-entropy and the contrastive losses. The forward pass also finds the gradient. */
import * as tf from '@tensorflow/tfjs-core';
import type { ContrastOptions } from '../ops.js';
import { sumMiddle } from './axes.js';
import { allocate, floatsOf, launch, type Launch } from './heap.js';
import { differentiable } from './tape.js';

/** The mean over the rows of a kernel of assembly/nn/loss.ts. */
function meanLoss(
  logits: tf.Tensor,
  run: (plan: Launch, gradient: tf.Tensor, terms: tf.Tensor) => void,
): tf.Scalar {
  const [rows, columns] = logits.shape;
  return tf.tidy(() => {
    const [gradient, terms] = [allocate(logits.shape), allocate([rows, 3])];
    run({ items: rows, work: 8 * logits.size, scratch: 2 * columns }, gradient, terms);
    const values = floatsOf(terms);
    let total = 0;
    for (let i = 0; i < 3 * rows; i += 3)
      total += values[i] + values[i + 1] * Math.log(values[i + 2]);
    return differentiable(tf.scalar(total / rows), [logits], [gradient], (dy) => [
      () => sumMiddle(gradient, [1, 1, logits.size], logits.shape, floatsOf(dy)[0] / rows),
    ]) as tf.Scalar;
  });
}

export function crossEntropy(logits: tf.Tensor, targets: tf.Tensor): tf.Scalar {
  return meanLoss(logits, (plan, gradient, terms) =>
    launch('crossEntropy', plan, gradient, terms, logits, targets, logits.shape[1]!),
  );
}

export function contrast(scores: tf.Tensor, options: ContrastOptions): tf.Scalar {
  return meanLoss(scores, (plan, gradient, terms) => {
    const [rowGroups, columnGroups] = [options.rowGroups, options.columnGroups].map((groups) =>
      tf.tensor1d(groups, 'int32'),
    );
    launch(
      'contrast',
      plan,
      gradient,
      terms,
      scores,
      rowGroups,
      columnGroups,
      columnGroups.size,
      1 / options.temperature,
      options.excludeSelf ?? false,
    );
  });
}
