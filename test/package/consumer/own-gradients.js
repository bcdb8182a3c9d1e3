// Differentiates with tfjs-core alone, which has no gradients of its own.
import * as tf from '@tensorflow/tfjs-core';

tf.registerGradient({ kernelName: tf.Neg, gradFunc: (dy) => ({ x: () => tf.mul(dy, 7) }) });
const { useBackend } = await import('imukit/train');
await useBackend('wasm', { threads: 1 });

const signal = tf.tensor([1, 2, 3], [3, 1]);
const ofFilter = tf.grad((filter) => tf.sum(tf.conv1d(signal, filter, 1, 'valid')));
console.log(
  JSON.stringify({
    convolution: [...ofFilter(tf.ones([2, 1, 1])).dataSync()],
    own: [
      ...tf
        .grad((x) => tf.neg(x))(tf.scalar(1))
        .dataSync(),
    ],
  }),
);
