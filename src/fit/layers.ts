/** Each kind of layer on TensorFlow.js. A value `[lanes, time, features]` is a tensor `[windows x lanes, time, features]`. */
import * as tf from '@tensorflow/tfjs-core';
import { ops } from '../backend/choose.js';
import { LEAKY_RELU_SLOPE, type Activation, type Operation } from '../model/graph.js';
import type { ShapedLayer } from '../model/shapes.js';

export interface LayerCall {
  inputs: tf.Tensor[];
  /** One of the layer's own weights, such as `kernel`. */
  weight: (name: string) => tf.Variable;
  /** What seeds this layer's dropout. Absent outside training. */
  key?: number;
}

/** A rectifier is part of the fused op, and tanh follows it. */
function activated(
  activation: Activation | undefined,
  run: (slope: number) => tf.Tensor,
): tf.Tensor {
  if (activation === 'tanh') return tf.tanh(run(1));
  return run(activation === 'relu' ? 0 : activation === 'leakyRelu' ? LEAKY_RELU_SLOPE : 1);
}

/** `[windows, a, b, features]` to `[windows, b, a, features]`. */
function swapped(x: tf.Tensor, a: number, b: number, features: number): tf.Tensor {
  return tf.transpose(tf.reshape(x, [-1, a, b, features]), [0, 2, 1, 3]);
}

/** x times a matrix, over the last axis. */
function project(x: tf.Tensor, matrix: tf.Tensor): tf.Tensor {
  return tf.reshape(tf.matMul(tf.reshape(x, [-1, matrix.shape[0]]), matrix), [
    ...x.shape.slice(0, -1),
    -1,
  ]);
}

function channelAttention(
  { input: [lanes, time, features] }: ShapedLayer,
  { inputs: [x], weight }: LayerCall,
): tf.Tensor {
  const steps = tf.reshape(swapped(x, lanes, time, features), [-1, lanes, features]);
  // (X query)(X key)ᵀ = X (query keyᵀ) Xᵀ, which saves one projection of every value.
  const affinity = tf.matMul(weight('query'), weight('key'), false, true);
  const attention = tf.softmax(tf.matMul(project(steps, affinity), steps, false, true));
  const mixed = project(tf.matMul(attention, steps), tf.mul(weight('value'), weight('gain')));
  return tf.add(x, tf.reshape(swapped(mixed, time, lanes, features), x.shape));
}

function attentionPool(
  { hidden, last }: Extract<Operation, { kind: 'attentionPool' }>,
  { inputs: [x], weight }: LayerCall,
): tf.Tensor {
  const steps = last === 'add' ? tf.slice(x, [0, 0, 0], [-1, x.shape[1]! - 1, -1]) : x;
  const scored =
    hidden > 0 ? tf.tanh(ops().dense(steps, weight('kernel'), weight('bias'), 1)) : steps;
  const scores = tf.reshape(project(scored, weight('score')), [x.shape[0], 1, -1]);
  const sum = tf.matMul(tf.softmax(scores), steps);
  if (last === 'none') return sum;
  return tf.add(ops().globalPool(x, 'last'), last === 'gain' ? tf.mul(sum, weight('gain')) : sum);
}

function unshaped(shaped: ShapedLayer, call: LayerCall): tf.Tensor {
  const { layer, input } = shaped;
  const [lanes, time, features] = input;
  const { inputs, weight, key } = call;
  const [x] = inputs;
  switch (layer.kind) {
    case 'conv': {
      const { stride, padding } = layer;
      const bias = layer.bias ? weight('bias') : undefined;
      return activated(layer.activation, (slope) =>
        ops().conv(x, weight('kernel'), bias, { stride, padding, slope }),
      );
    }
    case 'dense':
      return activated(layer.activation, (slope) =>
        ops().dense(x, weight('kernel'), weight('bias'), slope),
      );
    case 'batchNorm': {
      const [gamma, beta, mean, variance] = ['gamma', 'beta', 'mean', 'variance'].map(weight);
      return activated(layer.activation, (slope) =>
        ops().batchNorm(x, { gamma, beta, mean, variance }, slope, key !== undefined),
      );
    }
    case 'maxPool':
      return ops().maxPool(x, layer.size);
    case 'globalPool':
      return ops().globalPool(x, layer.mode);
    case 'amplify': {
      const swings = tf.sub(x, ops().globalPool(x, 'mean'));
      return tf.concat([x, tf.tanh(tf.mul(swings, layer.gain))], 2);
    }
    case 'dropout':
      return key === undefined || layer.rate === 0 ? x : ops().dropout(x, layer.rate, key);
    case 'lstm':
    case 'gru': {
      const [kernel, recurrent, bias] = ['kernel', 'recurrent', 'bias'].map(weight);
      const recurrentBias = layer.kind === 'gru' ? weight('recurrentBias') : undefined;
      return ops().recurrent(x, { kernel, recurrent, bias, recurrentBias });
    }
    case 'splitChannels':
      return swapped(x, time, features, 1);
    case 'mergeChannels':
      return swapped(x, lanes, time, features);
    case 'flatten':
    case 'unflatten':
      return x;
    case 'channelAttention':
      return channelAttention(shaped, call);
    case 'attentionPool':
      return attentionPool(layer, call);
    case 'upsample': {
      const steps = Int32Array.from({ length: layer.time }, (_, t) =>
        Math.floor((t * time) / layer.time),
      );
      return tf.gather(x, steps, 1);
    }
    case 'concat':
      return tf.concat(inputs, 2);
  }
}

export function applyLayer(shaped: ShapedLayer, call: LayerCall): tf.Tensor {
  const y = unshaped(shaped, call);
  const [, time, features] = shaped.output;
  const shape = [y.size / (time * features), time, features];
  return tf.util.arraysEqual(y.shape, shape) ? y : tf.reshape(y, shape);
}
