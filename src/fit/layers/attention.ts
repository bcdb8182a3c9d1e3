import * as tf from '@tensorflow/tfjs-core';
import { ops } from '../../backend/choose.js';
import { swapped, type FitLayer } from './kind.js';

/** x times a matrix, over the last axis. */
function project(x: tf.Tensor, matrix: tf.Tensor): tf.Tensor {
  return tf.reshape(tf.matMul(tf.reshape(x, [-1, matrix.shape[0]]), matrix), [
    ...x.shape.slice(0, -1),
    -1,
  ]);
}

export const channelAttention: FitLayer<'channelAttention'> = (
  { input: [lanes, time, features] },
  { inputs: [x], weight },
) => {
  const steps = tf.reshape(swapped(x, lanes, time, features), [-1, lanes, features]);
  // (X query)(X key)ᵀ = X (query keyᵀ) Xᵀ, which saves one projection of every value.
  const affinity = tf.matMul(weight('query'), weight('key'), false, true);
  const attention = tf.softmax(tf.matMul(project(steps, affinity), steps, false, true));
  const mixed = project(tf.matMul(attention, steps), tf.mul(weight('value'), weight('gain')));
  return tf.add(x, tf.reshape(swapped(mixed, time, lanes, features), x.shape));
};

export const attentionPool: FitLayer<'attentionPool'> = ({ layer }, { inputs: [x], weight }) => {
  const { hidden, last } = layer;
  const steps = last === 'add' ? tf.slice(x, [0, 0, 0], [-1, x.shape[1]! - 1, -1]) : x;
  const scored =
    hidden > 0 ? tf.tanh(ops().dense(steps, weight('kernel'), weight('bias'), 1)) : steps;
  const scores = tf.reshape(project(scored, weight('score')), [x.shape[0], 1, -1]);
  const sum = tf.matMul(tf.softmax(scores), steps);
  if (last === 'none') return sum;
  return tf.add(ops().globalPool(x, 'last'), last === 'gain' ? tf.mul(sum, weight('gain')) : sum);
};
