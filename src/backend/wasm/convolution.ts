/** A convolution and its two gradients, each by the fastest algorithm that suits it. */
import * as tf from '@tensorflow/tfjs-core';
import * as direct from './direct.js';
import { workOf, type Geometry } from './geometry.js';
import { allocate, type Stored } from './heap.js';
import * as sparse from './sparse.js';
import * as winograd from './winograd.js';

export interface Epilogue {
  bias?: Stored;
  slope: number;
}

export function convolve(
  g: Geometry,
  x: Stored,
  kernel: Stored,
  shape: number[],
  { bias, slope }: Epilogue,
): tf.Tensor {
  if (workOf(g) === 0) return tf.zeros(shape);
  const y = allocate(shape);
  (winograd.suits(g) ? winograd : direct).convolve(
    g,
    y,
    x,
    kernel,
    bias ?? tf.zeros([g.outChannels]),
    slope,
  );
  return y;
}

function backwardAlgorithm(g: Geometry, density: number): Omit<typeof direct, 'convolve'> {
  if (sparse.suits(g, density)) return sparse;
  return winograd.suits(g) ? winograd : direct;
}

/** `density` is the share of dy that is not zero, where that is known. */
export function inputGradient(
  g: Geometry,
  dy: Stored,
  kernel: Stored,
  shape: number[],
  density = 1,
): tf.Tensor {
  if (workOf(g) === 0) return tf.zeros(shape);
  const dx = allocate(shape);
  backwardAlgorithm(g, density).inputGradient(g, dx, dy, kernel);
  return dx;
}

export function kernelGradient(
  g: Geometry,
  x: Stored,
  dy: Stored,
  shape: number[],
  density = 1,
): tf.Tensor {
  if (workOf(g) === 0) return tf.zeros(shape);
  return backwardAlgorithm(g, density).kernelGradient(g, x, dy, shape);
}
