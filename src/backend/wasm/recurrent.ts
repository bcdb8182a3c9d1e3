/** A whole LSTM or GRU layer as one op. */
import * as tf from '@tensorflow/tfjs-core';
import type { RecurrentWeights } from '../ops.js';
import { sumMiddle } from './axes.js';
import { allocate, launch } from './heap.js';
import { pack, productGradients } from './matmul.js';
import { differentiable } from './tape.js';

/** Windows that a thread takes through time together: enough to repay reading the weights each step. */
const BLOCK = 8;

export function recurrent(x: tf.Tensor, weights: RecurrentWeights): tf.Tensor {
  const { kernel, recurrent, bias, recurrentBias } = weights;
  const [windows, time, features] = x.shape;
  const [units, width] = recurrent.shape;
  const plan = {
    items: Math.ceil(windows / BLOCK),
    work: (windows * time * units * width) / 8,
    scratch: 2 * BLOCK * width,
  };
  return tf.tidy(() => {
    const [h, previous, kept, gates] = [units, units, units, width].map((size) =>
      allocate([windows, time, size]),
    );
    const [packedKernel, packedRecurrent] = [
      pack(kernel, features, width),
      pack(recurrent, units, width),
    ];
    launch(
      'recur',
      plan,
      h,
      previous,
      gates,
      kept,
      x,
      packedKernel,
      packedRecurrent,
      bias,
      recurrentBias ?? 0,
      windows,
      time,
      features,
      units,
      BLOCK,
    );

    const inputs = [x, kernel, recurrent, bias, ...(recurrentBias ? [recurrentBias] : [])];
    return differentiable(h, inputs, [previous, kept, gates], (dy) => {
      const stateGates = recurrentBias ? allocate(gates.shape) : gates;
      const transposed = pack(recurrent, width, units, true);
      launch(
        'recurBackward',
        plan,
        gates,
        stateGates,
        dy,
        previous,
        kept,
        transposed,
        windows,
        time,
        units,
        BLOCK,
      );
      const sumOf = (gradients: tf.Tensor) => () =>
        sumMiddle(gradients, [1, windows * time, width], [width]);
      return [
        ...productGradients(x, kernel, gates),
        productGradients(previous, recurrent, stateGates)[1],
        sumOf(gates),
        sumOf(stateGates),
      ];
    });
  });
}
