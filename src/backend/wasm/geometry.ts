/** How a kernel or a pool slides over `[images, height, width, channels]`, as the kernels take it. */
import * as tf from '@tensorflow/tfjs-core';
import { describe } from './heap.js';

export type Geometry = tf.backend_util.Conv2DInfo;

/** Of `[sequences, time, features]`, as images of height 1. */
export function sequenceGeometry(
  [sequences, time, features]: readonly number[],
  { size, filters, stride }: { size: number; filters: number; stride: number },
  padding: 'same' | 'valid',
): Geometry {
  return tf.backend_util.computeConv2DInfo(
    [sequences, 1, time, features],
    [1, size, features, filters],
    [1, stride],
    1,
    padding,
  );
}

export function positionsOf(g: Geometry): number {
  return g.batchSize * g.outHeight * g.outWidth;
}

export function patchSizeOf(g: Geometry): number {
  return g.filterHeight * g.filterWidth * g.inChannels;
}

/** A launch's `work` for a convolution or one of its gradients. */
export function workOf(g: Geometry): number {
  return (positionsOf(g) * patchSizeOf(g) * g.outChannels) / 8;
}

export function isSequence(g: Geometry): boolean {
  return (
    g.inHeight === 1 &&
    g.outHeight === 1 &&
    g.filterHeight === 1 &&
    g.padInfo.top === 0 &&
    g.dilationWidth === 1
  );
}

/** Writes assembly/nn/geometry.ts's fields for the next launch, and returns their address. */
export function geometryAt(g: Geometry): number {
  return describe([
    ...[g.batchSize, g.inHeight, g.inWidth, g.inChannels],
    ...[g.outHeight, g.outWidth, g.outChannels],
    ...[g.filterHeight, g.filterWidth, g.strideHeight, g.strideWidth],
    ...[g.dilationHeight, g.dilationWidth, g.padInfo.top, g.padInfo.left],
  ]);
}
