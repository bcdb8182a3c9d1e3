import * as tf from '@tensorflow/tfjs-core';
import { swapped, type FitLayer } from './kind.js';

export const splitChannels: FitLayer<'splitChannels'> = ({ input }, { inputs: [x] }) =>
  swapped(x, input[1], input[2], 1);

export const mergeChannels: FitLayer<'mergeChannels'> = ({ input }, { inputs: [x] }) =>
  swapped(x, ...input);

const reshape: FitLayer<'flatten' | 'unflatten'> = (_, { inputs: [x] }) => x;

export { reshape as flatten, reshape as unflatten };

export const upsample: FitLayer<'upsample'> = ({ layer: { time }, input }, { inputs: [x] }) => {
  const steps = Int32Array.from({ length: time }, (_, t) => Math.floor((t * input[1]) / time));
  return tf.gather(x, steps, 1);
};

export const concat: FitLayer<'concat'> = (_, { inputs }) => tf.concat(inputs, 2);
