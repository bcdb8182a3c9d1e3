/**
 * SimCLR as in Wang et al., "Sensor Data Augmentation with Resampling for Contrastive Learning in Human
 * Activity Recognition". Each of two views must find the other among the whole batch.
 */
import * as tf from '@tensorflow/tfjs-core';
import { ops } from '../../backend/choose.js';
import { perceptron } from '../context.js';
import { selfSupervised } from '../method.js';
import { indices, stackViews, unitRows } from '../tensors.js';

/** NT-Xent, the mean over all 2B rows. The first B are one view and the rest are the other. */
export function ntXent(
  projections: tf.Tensor,
  temperature: number,
): { loss: tf.Scalar; scores: tf.Tensor } {
  const z = unitRows(projections);
  const windows = indices(z.shape[0], (row) => row % (z.shape[0] / 2));
  const scores = tf.matMul(z, z, false, true);
  return {
    scores,
    loss: ops().contrast(scores, {
      rowGroups: windows,
      columnGroups: windows,
      temperature,
      excludeSelf: true,
    }),
  };
}

export const simclr = selfSupervised<'simclr'>({
  pretext(context, encoder, { temperature, projection, ...viewing }) {
    const head = context.head('projection', context.shapeOf(), perceptron(projection));
    return {
      views: context.views(viewing.views!),
      pairing: viewing,
      weights: head.trainable,
      run(batches, training) {
        const { loss, scores } = ntXent(
          head.run(encoder.run(stackViews(batches), training)),
          temperature,
        );
        const [size] = batches[0].shape;
        return {
          loss,
          guesses: () => ({
            twin: { scores: tf.slice(scores, [0, size], [size, size]), truth: indices(size) },
          }),
        };
      },
    };
  },
});
