/** A convolution and its two gradients, each by the fastest algorithm that suits it. */
import * as tf from '@tensorflow/tfjs-core';
import * as direct from './direct.js';
import { workOf, type Geometry } from './geometry.js';
import { allocate, type Stored } from './heap.js';
import * as nested from './nested-winograd.js';
import * as sparse from './sparse.js';
import * as winograd from './winograd.js';

export interface Epilogue {
  bias?: Stored;
  slope: number;
}

function denseAlgorithm(g: Geometry, suitsWinograd = winograd.suits): typeof direct {
  if (nested.suits(g)) return nested;
  return suitsWinograd(g) ? winograd : direct;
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
  denseAlgorithm(g).convolve(g, y, x, kernel, bias ?? winograd.zeros(g.outChannels), slope);
  return y;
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
  const algorithm = sparse.suits(g, density) ? sparse : denseAlgorithm(g, winograd.suitsBackward);
  algorithm.inputGradient(g, dx, dy, kernel);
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
  return (sparse.suits(g, density) ? sparse : denseAlgorithm(g)).kernelGradient(g, x, dy, shape);
}
