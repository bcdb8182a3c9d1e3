/** Heads on the inner blocks of a backbone, for the methods that supervise at several depths. */
import * as tf from '@tensorflow/tfjs-core';
import { ops } from '../backend/choose.js';
import { InputError } from '../errors.js';
import type { MethodSettings } from '../plan/methods.js';
import type { Context } from './context.js';

type Depths = MethodSettings<'cos'>['depths'];

export interface TapHead {
  weights: tf.Variable[];
  /** `[windows, 1, units]`, from the values of the backbone's layers. */
  run(values: Map<string, tf.Tensor>): tf.Tensor;
}

function tapsAt(taps: readonly string[], depths: Depths): readonly string[] {
  if (depths === 'all') return taps;
  if (depths === 'last') return taps.slice(-1);
  return [...new Set([depths].flat())].map((depth) => {
    if (depth <= taps.length) return taps[depth - 1];
    throw new InputError(`There is no depth ${depth}: this model has blocks 1 to ${taps.length}.`);
  });
}

/** After each block: the mean over time, ReLU, flatten, and a dense layer. */
export function tapHeads(context: Context, depths: Depths, units: number): TapHead[] {
  return tapsAt(context.backbone.taps, depths).map((tap) => {
    const [lanes, , features] = context.shapeOf(tap);
    const dense = context.head(`${tap}-head`, [1, 1, lanes * features], [{ kind: 'dense', units }]);
    return {
      weights: dense.trainable,
      run(values) {
        const pooled = tf.relu(ops().globalPool(values.get(tap)!, 'mean'));
        return dense.run(tf.reshape(pooled, [-1, 1, lanes * features]));
      },
    };
  });
}
