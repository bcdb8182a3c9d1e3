/**
 * 3-D pooling and the gradients of 3-D convolution, from our 2-D kernels. The stock backend pools
 * negative values to zero and gets both of those gradients wrong.
 */
import * as tf from '@tensorflow/tfjs-core';
import { inputGradient, kernelGradient } from './convolution.js';
import type { Geometry } from './geometry.js';
import { segmentSum } from './plain-kernels.js';
import { poolMaxima, routeToWinners } from './pooling.js';

type Volume = tf.backend_util.Conv3DInfo;

/** The same work on `images` slices of the volumes. */
function slices(g: Volume, images: number): Geometry {
  return {
    ...g,
    batchSize: images,
    inShape: [images, g.inHeight, g.inWidth, g.inChannels],
    outShape: [images, g.outHeight, g.outWidth, g.outChannels],
    filterShape: [g.filterHeight, g.filterWidth, g.inChannels, g.outChannels],
  };
}

/** Pools each slice, and then along depth. `back` takes dy to dx. */
export function poolVolumes(
  g: Volume,
  x: tf.Tensor,
): { y: tf.Tensor; back: (dy: tf.Tensor) => tf.Tensor } {
  const flat = slices(g, g.batchSize * g.inDepth);
  const pixels = g.outHeight * g.outWidth;
  const deep: Geometry = {
    ...flat,
    ...{ batchSize: g.batchSize, inHeight: g.inDepth, outHeight: g.outDepth },
    ...{ inWidth: pixels, outWidth: pixels, filterWidth: 1, strideWidth: 1 },
    ...{ filterHeight: g.filterDepth, strideHeight: g.strideDepth },
    padInfo: { ...g.padInfo, top: g.padInfo.front, left: 0 },
  };
  const first = poolMaxima(flat, x, flat.outShape);
  const second = poolMaxima(deep, first.y, g.outShape);
  return {
    y: second.y,
    back: (dy) =>
      routeToWinners(
        flat,
        routeToWinners(deep, dy, second.winners, flat.outShape),
        first.winners,
        x.shape,
      ),
  };
}

/** For each tap along depth, the input slice under each output slice. Padding is one past the last. */
function slicesUnder(g: Volume): tf.Tensor1D[] {
  return Array.from({ length: g.filterDepth }, (_, tap) => {
    const indices = Int32Array.from({ length: g.batchSize * g.outDepth }, (_, slice) => {
      const z = (slice % g.outDepth) * g.strideDepth - g.padInfo.front + tap;
      const volume = z >= 0 && z < g.inDepth ? Math.floor(slice / g.outDepth) : undefined;
      return volume === undefined ? g.batchSize * g.inDepth : volume * g.inDepth + z;
    });
    return tf.tensor1d(indices, 'int32');
  });
}

export function volumeInputGradient(g: Volume, dy: tf.Tensor, kernel: tf.Tensor): tf.Tensor {
  const flat = slices(g, g.batchSize * g.outDepth);
  const taps = tf.unstack(kernel);
  const shares = slicesUnder(g).map((under, tap) =>
    segmentSum(inputGradient(flat, dy, taps[tap], flat.inShape), under, g.batchSize * g.inDepth),
  );
  return tf.reshape(tf.addN(shares), g.inShape);
}

export function volumeKernelGradient(g: Volume, x: tf.Tensor, dy: tf.Tensor): tf.Tensor {
  const flat = slices(g, g.batchSize * g.outDepth);
  const slice = flat.inShape.slice(1);
  const padded = tf.concat([tf.reshape(x, [-1, ...slice]), tf.zeros([1, ...slice])]);
  return tf.stack(
    slicesUnder(g).map((under) =>
      kernelGradient(flat, tf.gather(padded, under), dy, flat.filterShape),
    ),
  );
}
