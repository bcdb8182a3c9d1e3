import * as tf from '@tensorflow/tfjs';
import { useBackend } from 'imukit/train';
import { weightsOf } from '../../dist/model/weights.js';
import { noise } from './numbers.js';

tf.env().set('PROD', true); // no advice to install tfjs-node

/** `wasm` runs the fused kernels, and `cpu` the plain ops that GPU backends get. */
export const BOTH_PATHS = ['wasm', 'cpu'];

export async function switchTo(backend: string) {
  if (backend === 'wasm') await useBackend('wasm', { threads: 2 });
  else await tf.setBackend(backend);
}

export function noiseTensor(shape: number[], seed: number) {
  return tf.tensor(noise(tf.util.sizeFromShape(shape), seed), shape);
}

/** The weights that test/fit/vectors/reference.py gives a graph. */
export function seededWeights(graph) {
  return new Map(
    weightsOf(graph).map(({ name, shape }) => {
      const seed = [...Buffer.from(name)].reduce((a, b) => a + b);
      const offset = name.endsWith('.variance') ? 1 : 0;
      return [name, noise(tf.util.sizeFromShape(shape), seed).map((value) => offset + value / 2)];
    }),
  );
}
