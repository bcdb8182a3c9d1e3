/** Convolution and dense layers, each fused with its bias and rectifier. */
import * as tf from '@tensorflow/tfjs-core';
import type { ConvOptions } from '../ops.js';
import { sumParts } from './axes.js';
import { convolve, inputGradient, kernelGradient } from './convolution.js';
import { sequenceGeometry } from './geometry.js';
import { allocate, floatsOf, launch, partsOf } from './heap.js';
import { multiply, productGradients } from './matmul.js';
import { differentiable } from './tape.js';

interface BiasGradient {
  /** The gradient before the rectifier. */
  dz: tf.Tensor;
  dBias: () => tf.Tensor;
  /** The share of dz that is not zero. */
  density: number;
}

function biasGradient(dy: tf.Tensor, y: tf.Tensor, slope: number): BiasGradient {
  const columns = y.shape.at(-1)!;
  const rows = y.size / columns;
  const parts = partsOf(rows, 16);
  const [dz, sums] = [allocate(y.shape), allocate([parts, columns + 1])];
  launch(
    'biasGradient',
    { items: parts, work: y.size },
    dz,
    sums,
    dy,
    y,
    rows,
    columns,
    parts,
    slope,
  );
  const totals = floatsOf(sumParts(sums, parts, [columns + 1])).slice();
  return {
    dz,
    dBias: () => tf.tensor1d(totals.subarray(0, columns)),
    density: totals[columns] / y.size,
  };
}

export function conv(
  x: tf.Tensor,
  kernel: tf.Tensor,
  bias: tf.Tensor | undefined,
  { stride, padding, slope }: ConvOptions,
): tf.Tensor {
  const [size, , filters] = kernel.shape;
  const g = sequenceGeometry(x.shape, { size, filters, stride }, padding);
  return tf.tidy(() => {
    const y = convolve(g, x, kernel, [g.batchSize, g.outWidth, filters], { bias, slope });
    return differentiable(y, bias ? [x, kernel, bias] : [x, kernel], [], (dy) => {
      const { dz, dBias, density } =
        bias || slope !== 1 ? biasGradient(dy, y, slope) : { dz: dy, dBias: undefined, density: 1 };
      return [
        () => inputGradient(g, dz, kernel, x.shape, density),
        () => kernelGradient(g, x, dz, kernel.shape, density),
        ...(dBias ? [dBias] : []),
      ];
    });
  });
}

export function dense(x: tf.Tensor, kernel: tf.Tensor, bias: tf.Tensor, slope: number): tf.Tensor {
  const [depth, columns] = kernel.shape;
  const rows = x.size / depth;
  return tf.tidy(() => {
    const y = multiply(x, kernel, { rows, depth, columns }, [...x.shape.slice(0, -1), columns]);
    launch('addBias', { items: rows, work: y.size }, y, bias, columns, slope);
    return differentiable(y, [x, kernel, bias], [], (dy) => {
      const { dz, dBias } = biasGradient(dy, y, slope);
      return [...productGradients(x, kernel, dz), dBias];
    });
  });
}
