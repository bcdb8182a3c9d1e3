/** Each kind of layer on TensorFlow.js. */
import * as tf from '@tensorflow/tfjs-core';
import { InputError } from '../../errors.js';
import type { Kind } from '../../model/graph.js';
import type { ShapedLayer } from '../../model/shapes.js';
import { amplify } from './amplify.js';
import { attentionPool, channelAttention } from './attention.js';
import { batchNorm } from './batch-norm.js';
import { conv } from './conv.js';
import { dense } from './dense.js';
import { dropout } from './dropout.js';
import { invariants } from './invariants.js';
import type { FitLayer, LayerCall } from './kind.js';
import { globalPool, maxPool } from './pooling.js';
import { gru, lstm } from './recurrent.js';
import { concat, flatten, mergeChannels, splitChannels, unflatten, upsample } from './reshaping.js';

/** A kind that has no gradients is left out. */
const LAYERS: { [Of in Kind]?: FitLayer<Of> } = {
  amplify,
  attentionPool,
  batchNorm,
  channelAttention,
  concat,
  conv,
  dense,
  dropout,
  flatten,
  globalPool,
  gru,
  invariants,
  lstm,
  maxPool,
  mergeChannels,
  splitChannels,
  unflatten,
  upsample,
};

export function applyLayer(shaped: ShapedLayer, call: LayerCall): tf.Tensor {
  const { kind } = shaped.layer;
  const apply = LAYERS[kind] as FitLayer<Kind> | undefined;
  if (!apply) throw new InputError(`A layer of the kind "${kind}" cannot be trained by gradients.`);
  const y = apply(shaped, call);
  const [, time, features] = shaped.output;
  const shape = [y.size / (time * features), time, features];
  return tf.util.arraysEqual(y.shape, shape) ? y : tf.reshape(y, shape);
}
