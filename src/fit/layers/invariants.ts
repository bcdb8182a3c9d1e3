import * as tf from '@tensorflow/tfjs-core';
import { invariantsOf } from '../../model/layers/invariants.js';
import { sizeOf } from '../../model/shapes.js';
import type { FitLayer } from './kind.js';

/**
 * It comes first in a network: no gradient passes through it, and its input has not yet left for a GPU.
 * As tensor operations it took longer than the convolutions.
 */
export const invariants: FitLayer<'invariants'> = ({ layer, input, output }, { inputs: [x] }) => {
  const compute = invariantsOf(layer, input[1]);
  const [from, to] = [sizeOf(input), sizeOf(output)];
  const windows = x.dataSync<'float32'>();
  const values = new Float32Array(x.shape[0] * to);
  for (let i = 0; i < x.shape[0]; i++)
    compute(values.subarray(i * to, (i + 1) * to), windows.subarray(i * from, (i + 1) * from));
  return tf.tensor(values, [x.shape[0], output[1], output[2]]);
};
