/** Max pooling of any geometry, and pooling over the whole of time. */
import * as tf from '@tensorflow/tfjs-core';
import { repeatMiddle, sumMiddle } from './axes.js';
import { geometryAt, sequenceGeometry, type Geometry } from './geometry.js';
import { allocate, floatsOf, launch, type Launch, type Stored } from './heap.js';
import { differentiable } from './tape.js';

function eachImage(g: Geometry): Launch {
  return { items: g.batchSize, work: tf.util.sizeFromShape(g.inShape) };
}

/** `winners` says where each value came from. */
export function poolMaxima(
  g: Geometry,
  x: Stored,
  shape: number[],
): Record<'y' | 'winners', tf.Tensor> {
  const [y, winners] = [allocate(shape), allocate(shape, 'int32')];
  launch('maxPool', eachImage(g), geometryAt(g), y, winners, x);
  return { y, winners };
}

export function routeToWinners(
  g: Geometry,
  dy: Stored,
  winners: Stored,
  shape: number[],
): tf.Tensor {
  const dx = allocate(shape);
  launch('maxPoolGradient', eachImage(g), geometryAt(g), dx, dy, winners);
  return dx;
}

export function maxPool(x: tf.Tensor, size: number): tf.Tensor {
  const g = sequenceGeometry(x.shape, { size, stride: size, filters: x.shape[2]! }, 'valid');
  return tf.tidy(() => {
    const { y, winners } = poolMaxima(g, x, [g.batchSize, g.outWidth, g.outChannels]);
    return differentiable(y, [x], [winners], (dy) => [
      () => routeToWinners(g, dy, winners, x.shape),
    ]);
  });
}

function lastStep(x: tf.Tensor): tf.Tensor {
  const [sequences, time, features] = x.shape;
  const y = allocate([sequences, 1, features]);
  const [from, to] = [floatsOf(x), floatsOf(y)];
  for (let i = 1; i <= sequences; i++) {
    to.set(from.subarray((i * time - 1) * features, i * time * features), (i - 1) * features);
  }
  return y;
}

export function globalPool(x: tf.Tensor, mode: 'mean' | 'max' | 'last'): tf.Tensor {
  const [sequences, time, features] = x.shape;
  if (mode === 'max') return maxPool(x, time);
  const [first, scale] = mode === 'mean' ? [0, 1 / time] : [time - 1, 1];
  const sizes = [sequences, time, features] as const;
  return tf.tidy(() => {
    const y = mode === 'mean' ? sumMiddle(x, sizes, [sequences, 1, features], scale) : lastStep(x);
    return differentiable(y, [x], [], (dy) => [() => repeatMiddle(dy, sizes, first, scale)]);
  });
}
