import * as tf from '@tensorflow/tfjs-core';
import { ops } from '../../backend/choose.js';
import type { FitLayer } from './kind.js';

export const amplify: FitLayer<'amplify'> = ({ layer }, { inputs: [x] }) => {
  const swings = tf.sub(x, ops().globalPool(x, 'mean'));
  return tf.concat([x, tf.tanh(tf.mul(swings, layer.gain))], 2);
};
