/** The ops in plain TensorFlow.js, for GPU backends. None of them reads a tensor back. */
import * as tf from '@tensorflow/tfjs-core';
import { joinedCopy } from '../data/rows.js';
import { BATCH_NORM_EPSILON } from '../model/graph.js';
import { addAll } from './add-all.js';
import {
  CLIP_EPSILON,
  dropoutThreshold,
  NORM_MOMENTUM,
  type AdamUpdate,
  type Ops,
  type SgdUpdate,
} from './ops.js';

function rectify(x: tf.Tensor, slope: number): tf.Tensor {
  if (slope === 1) return x;
  return slope === 0 ? tf.relu(x) : tf.leakyRelu(x, slope);
}

function dense(x: tf.Tensor, kernel: tf.Tensor, bias: tf.Tensor, slope: number): tf.Tensor {
  const y = tf.add(tf.matMul(tf.reshape(x, [-1, kernel.shape[0]]), kernel), bias);
  return tf.reshape(rectify(y, slope), [...x.shape.slice(0, -1), bias.size]);
}

/** `from` moved a share of the way to `to`. */
function towards(from: tf.Tensor, to: tf.Tensor, share: number): tf.Tensor {
  return tf.add(from, tf.mul(tf.sub(to, from), share));
}

/** The hash of assembly/nn/elementwise.ts. TensorFlow.js draws its own masks on the CPU as well. */
function dropoutMask(size: number, rate: number, key: number): Float32Array {
  const mask = new Float32Array(size);
  const threshold = dropoutThreshold(rate);
  for (let i = 0, counter = key | 0; i < size; i++, counter = (counter + 0x9e3779b9) | 0) {
    let hash = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    if (hash >>> 8 >= threshold) mask[i] = 1 / (1 - rate);
  }
  return mask;
}

function crossEntropy(logits: tf.Tensor, targets: tf.Tensor): tf.Scalar {
  return tf.div(tf.sum(tf.mul(tf.logSoftmax(logits), targets)), -logits.shape[0]);
}

function adjusted({ weight, gradient, clip, l2 }: AdamUpdate | SgdUpdate): tf.Tensor {
  const clipped = clip ? tf.mul(gradient, clip) : gradient;
  return l2 > 0 ? tf.add(clipped, tf.mul(weight, l2)) : clipped;
}

export const portableOps: Ops = {
  joined: (pieces, shape) => tf.tensor(joinedCopy(pieces), shape),

  conv(x, kernel, bias, { stride, padding, slope }) {
    const y = tf.conv1d(x as tf.Tensor3D, kernel as tf.Tensor3D, stride, padding);
    return rectify(bias ? tf.add(y, bias) : y, slope);
  },

  dense,

  batchNorm(x, { gamma, beta, mean, variance }, slope, training) {
    const rows = tf.reshape(x, [-1, gamma.size]);
    const centre = training ? tf.mean(rows, 0) : mean;
    const centred = tf.sub(rows, centre);
    const spread = training ? tf.mean(tf.square(centred), 0) : variance;
    if (training) {
      const count = rows.shape[0];
      mean.assign(towards(mean, centre, NORM_MOMENTUM));
      variance.assign(
        towards(variance, tf.mul(spread, count / Math.max(1, count - 1)), NORM_MOMENTUM),
      );
    }
    const scale = tf.mul(gamma, tf.rsqrt(tf.add(spread, BATCH_NORM_EPSILON)));
    return tf.reshape(rectify(tf.add(tf.mul(centred, scale), beta), slope), x.shape);
  },

  maxPool(x, size) {
    const image = tf.expandDims<tf.Tensor4D>(x, 1);
    return tf.squeeze(tf.maxPool(image, [1, size], [1, size], 'valid'), [1]);
  },

  globalPool(x, mode) {
    if (mode === 'last') return tf.slice(x, [0, x.shape[1]! - 1, 0], [-1, 1, -1]);
    return tf.expandDims(mode === 'mean' ? tf.mean(x, 1) : tf.max(x, 1), 1);
  },

  amplify: (x, gain) => tf.concat([x, tf.tanh(tf.mul(tf.sub(x, tf.mean(x, 1, true)), gain))], 2),

  dropout: (x, rate, key) => tf.mul(x, tf.tensor(dropoutMask(x.size, rate, key), x.shape)),

  recurrent(x, { kernel, recurrent, bias, recurrentBias }) {
    let h: tf.Tensor = tf.zeros([x.shape[0], recurrent.shape[0]]);
    let cell = h;
    const states = tf.unstack(dense(x, kernel, bias, 1), 1).map((fromInput) => {
      const fromState = tf.matMul(h, recurrent);
      if (recurrentBias) {
        const [xr, xz, xn] = tf.split(fromInput, 3, 1);
        const [hr, hz, hn] = tf.split(tf.add(fromState, recurrentBias), 3, 1);
        const candidate = tf.tanh(tf.add(xn, tf.mul(tf.sigmoid(tf.add(xr, hr)), hn)));
        h = tf.add(candidate, tf.mul(tf.sigmoid(tf.add(xz, hz)), tf.sub(h, candidate)));
      } else {
        const [i, f, g, o] = tf.split(tf.add(fromInput, fromState), 4, 1);
        cell = tf.add(tf.mul(tf.sigmoid(f), cell), tf.mul(tf.sigmoid(i), tf.tanh(g)));
        h = tf.mul(tf.sigmoid(o), tf.tanh(cell));
      }
      return h;
    });
    return tf.stack(states, 1);
  },

  crossEntropy,

  contrast(scores, { rowGroups, columnGroups, temperature, excludeSelf }) {
    const matches = (rows: Int32Array, columns: Int32Array): tf.Tensor =>
      tf.cast(
        tf.equal(tf.tensor2d(rows, [rows.length, 1], 'int32'), tf.tensor1d(columns, 'int32')),
        'float32',
      );
    let logits = tf.div(scores, temperature);
    let positives = matches(rowGroups, columnGroups);
    if (excludeSelf) {
      const order = rowGroups.map((_, index) => index);
      const diagonal = matches(order, order);
      logits = tf.sub(logits, tf.mul(diagonal, 1e9));
      positives = tf.sub(positives, diagonal);
    }
    return crossEntropy(logits, tf.div(positives, tf.maximum(tf.sum(positives, 1, true), 1)));
  },

  clipFactor(gradients, limit) {
    const norm = tf.sqrt(addAll(gradients.map((gradient) => tf.sum(tf.square(gradient)))));
    return tf.minimum(tf.div(limit, tf.add(norm, CLIP_EPSILON)), 1);
  },

  adam(update) {
    const { weight, mean, square } = update;
    const gradient = adjusted(update);
    mean.assign(towards(mean, gradient, 1 - update.beta1));
    square.assign(towards(square, tf.square(gradient), 1 - update.beta2));
    const step = tf.div(mean, tf.add(tf.sqrt(square), update.epsilon));
    weight.assign(tf.sub(tf.mul(weight, update.keep), tf.mul(step, update.rate)));
  },

  sgd(update) {
    const { weight, velocity } = update;
    velocity.assign(tf.add(tf.mul(velocity, update.momentum), adjusted(update)));
    weight.assign(tf.sub(weight, tf.mul(velocity, update.rate)));
  },
};
