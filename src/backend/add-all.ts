import * as tf from '@tensorflow/tfjs-core';

/** In place of `tf.addN`, which on WebGPU gives zeros, and no exception, for more than seven tensors. */
export function addAll<T extends tf.Tensor>(tensors: readonly T[]): T {
  return tensors.reduce((sum, tensor) => tf.add(sum, tensor));
}
