/**
 * Puts a result of our kernels on TensorFlow.js's gradient tape. `tf.customGrad` would compute the
 * gradient of every input; here each is computed only if it is asked for, and a network's input never is.
 */
import * as tf from '@tensorflow/tfjs-core';
import { share } from './heap.js';

/** One function for each input, in their order. */
type Backward = (dy: tf.Tensor) => (() => tf.Tensor)[];

const FUSED = 'ImukitFused';

tf.registerKernel({
  kernelName: FUSED,
  backendName: 'wasm',
  kernelFunc: ({ inputs }) => share(Object.values(inputs).at(-1)!),
});

tf.registerGradient({
  kernelName: FUSED,
  saveAllInputs: true,
  gradFunc: (dy, _saved, attrs) =>
    (attrs as unknown as { backward: Backward }).backward(dy as tf.Tensor) as unknown as Record<
      string,
      () => tf.Tensor
    >,
});

/**
 * Gives `y` as a function of `inputs`. Their values, and those of `kept` and `y`, stay where they are
 * until `backward` has run, so our kernels can still read them through handles that were disposed.
 */
export function differentiable(
  y: tf.Tensor,
  inputs: tf.Tensor[],
  kept: tf.Tensor[],
  backward: Backward,
): tf.Tensor {
  const all = [...inputs, ...kept, y] as unknown as tf.NamedTensorMap;
  return tf.engine().runKernel<tf.Tensor>(FUSED, all, { backward } as unknown as tf.NamedAttrMap);
}
