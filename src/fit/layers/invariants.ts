import * as tf from '@tensorflow/tfjs-core';
import { ops } from '../../backend/choose.js';
import { invariantMatrices, UP_FLOOR } from '../../model/layers/invariants.js';
import type { FitLayer } from './kind.js';

/** It comes first in a network, so no gradient passes through it. */
export const invariants: FitLayer<'invariants'> = ({ layer, input: shape }, { inputs: [x] }) => {
  const { vectors, input, output } = layer;
  const { parts, up, sum, repeat, order } = invariantMatrices(vectors, shape[2]);
  const times = (values: tf.Tensor, matrix: Float32Array, bias?: number[]): tf.Tensor => {
    const rows = values.shape[2]!;
    const columns = matrix.length / rows;
    const shifts = bias ? tf.tensor(bias) : tf.zeros([columns]);
    return ops().dense(values, tf.tensor(matrix, [rows, columns]), shifts, 1);
  };
  const unscaled = (values: tf.Tensor, pick: Float32Array): tf.Tensor => {
    const width = 3 * vectors.length;
    const bias = new Array<number>(width).fill(0);
    pick.forEach((one, i) => (bias[i % width] += one * input.mean[Math.floor(i / width)]));
    return times(
      values,
      pick.map((one, i) => one * input.std[Math.floor(i / width)]),
      bias,
    );
  };
  const lengths = (values: tf.Tensor): tf.Tensor => tf.sqrt(times(tf.square(values), sum));

  const raw = unscaled(x, parts);
  const mean = unscaled(ops().globalPool(x, 'mean'), up);
  const unit = tf.mul(mean, times(tf.rsqrt(tf.add(times(tf.square(mean), sum), UP_FLOOR)), repeat));
  const units = tf.tile(unit, [1, shape[1], 1]);
  const along = times(tf.mul(raw, units), sum);
  const across = lengths(tf.sub(raw, tf.mul(times(along, repeat), units)));
  const added = times(
    tf.concat([lengths(raw), along, across], 2),
    order.map((one, i) => one / output.std[i % output.std.length]),
    output.mean.map((shift, i) => -shift / output.std[i]),
  );
  return tf.concat([x, added], 2);
};
