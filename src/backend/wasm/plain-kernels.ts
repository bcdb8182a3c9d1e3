/** Kernels that the stock backend lacks or gets wrong, and that do too little arithmetic to need SIMD. */
import * as tf from '@tensorflow/tfjs-core';
import type { Geometry } from './geometry.js';

/** Gather with `batchDims`, as a plain one over rows. The stock kernel reads the wrong indices. */
export function gatherInBatches(
  x: tf.Tensor,
  indices: tf.Tensor,
  axis: number,
  batchDims: number,
): tf.Tensor {
  const { batchSize, outerSize, dimSize, sliceSize, outputShape } =
    tf.backend_util.segment_util.collectGatherOpShapeInfo(
      x,
      indices,
      tf.util.parseAxisParam(axis, x.shape)[0],
      batchDims,
    );
  const wanted = indices.dataSync();
  const count = wanted.length / batchSize;
  const rows = Int32Array.from({ length: outerSize * wanted.length }, (_, row) => {
    const block = Math.floor(row / count);
    const index = wanted[Math.floor(block / outerSize) * count + (row % count)];
    if (index >= 0 && index < dimSize) return block * dimSize + index;
    throw new Error(`GatherV2: the index value ${index} is not in [0, ${dimSize - 1}]`);
  });
  return tf.reshape(tf.gather(tf.reshape(x, [-1, sliceSize]), rows), outputShape);
}

/** The gradient of gather. Ids outside the segments are left out. */
export function segmentSum(x: tf.Tensor, segmentIds: tf.Tensor, segments: number): tf.Tensor {
  const inner = x.shape.slice(segmentIds.rank);
  const size = tf.util.sizeFromShape(inner);
  const values = x.dataSync();
  const sums =
    x.dtype === 'int32' ? new Int32Array(segments * size) : new Float32Array(segments * size);
  segmentIds.dataSync().forEach((id, row) => {
    if (id < 0 || id >= segments) return;
    for (let j = 0; j < size; j++) sums[id * size + j] += values[row * size + j];
  });
  return tf.tensor(sums, [segments, ...inner]);
}

/** For the input's gradient, `other` is the kernel; for the kernel's, it is the input. */
export function depthwiseGradient(
  g: Geometry,
  dy: tf.Tensor,
  other: tf.Tensor,
  of: 'input' | 'kernel',
): tf.Tensor {
  const shape = of === 'input' ? g.inShape : g.filterShape;
  const result = new Float32Array(tf.util.sizeFromShape(shape));
  const [gradients, values] = [dy.dataSync(), other.dataSync()];
  const multiplier = g.outChannels / g.inChannels;
  for (let position = 0; position < dy.size / g.outChannels; position++) {
    const line = Math.floor(position / g.outWidth);
    const top = (line % g.outHeight) * g.strideHeight - g.padInfo.top;
    const left = (position % g.outWidth) * g.strideWidth - g.padInfo.left;
    for (let tap = 0; tap < g.filterHeight * g.filterWidth; tap++) {
      const y = top + Math.floor(tap / g.filterWidth) * g.dilationHeight;
      const x = left + (tap % g.filterWidth) * g.dilationWidth;
      if (y < 0 || y >= g.inHeight || x < 0 || x >= g.inWidth) continue;
      const pixel =
        ((Math.floor(line / g.outHeight) * g.inHeight + y) * g.inWidth + x) * g.inChannels;
      for (let filter = 0; filter < g.outChannels; filter++) {
        const gradient = gradients[position * g.outChannels + filter];
        const [input, weight] = [
          pixel + Math.floor(filter / multiplier),
          tap * g.outChannels + filter,
        ];
        if (of === 'input') result[input] += gradient * values[weight];
        else result[weight] += gradient * values[input];
      }
    }
  }
  return tf.tensor(result, shape);
}
