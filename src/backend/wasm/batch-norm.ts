/** Batch normalisation fused with its rectifier: two passes over the values each way. */
import * as tf from '@tensorflow/tfjs-core';
import { BATCH_NORM_EPSILON } from '../../model/graph.js';
import { NORM_MOMENTUM, type NormWeights } from '../ops.js';
import { sumParts } from './axes.js';
import { allocate, floatsOf, launch, partsOf } from './heap.js';
import { differentiable } from './tape.js';

type Moments = Record<'mean' | 'variance', Float32Array>;

/** Copies of the two rows of a `[parts, 2, columns]`, summed over the parts. */
function totalsOf(sums: tf.Tensor): [Float32Array, Float32Array] {
  const [parts, , columns] = sums.shape;
  const totals = floatsOf(sumParts(sums, parts, [2, columns]));
  return [totals.slice(0, columns), totals.slice(columns)];
}

function momentsOf(x: tf.Tensor, rows: number, columns: number): Moments {
  const parts = partsOf(rows, 16);
  const sums = allocate([parts, 2, columns]);
  launch('columnMoments', { items: parts, work: x.size }, sums, x, rows, columns, parts);
  const [sum, squares] = totalsOf(sums);
  const firstRow = floatsOf(x);
  return {
    mean: sum.map((total, j) => firstRow[j] + total / rows),
    variance: sum.map((total, j) => Math.max(0, squares[j] / rows - (total / rows) ** 2)),
  };
}

function follow(running: tf.Variable, batch: Float32Array, correction: number): void {
  const moved = floatsOf(running).map(
    (value, j) => value + NORM_MOMENTUM * (correction * batch[j] - value),
  );
  running.assign(tf.tensor1d(moved));
}

export function batchNorm(
  x: tf.Tensor,
  weights: NormWeights,
  slope: number,
  training: boolean,
): tf.Tensor {
  const columns = weights.gamma.size;
  const rows = x.size / columns;
  const everyRow = { items: rows, work: x.size };
  return tf.tidy(() => {
    const { mean, variance } = training
      ? momentsOf(x, rows, columns)
      : { mean: floatsOf(weights.mean).slice(), variance: floatsOf(weights.variance).slice() };
    if (training) {
      follow(weights.mean, mean, 1);
      follow(weights.variance, variance, rows / Math.max(1, rows - 1));
    }
    const inverse = variance.map((value) => 1 / Math.sqrt(value + BATCH_NORM_EPSILON));
    const scale = floatsOf(weights.gamma).map((gamma, j) => gamma * inverse[j]);
    // The rows of `terms` are those of assembly/nn/normalisation.ts.
    const [terms, y] = [allocate([5, columns]), allocate(x.shape)];
    const setTerm = (row: number, values: Float32Array): void =>
      floatsOf(terms).set(values, row * columns);
    [mean, scale, floatsOf(weights.beta)].forEach((values, row) => setTerm(row, values));
    launch('normalise', everyRow, y, x, terms, columns, slope);

    return differentiable(y, [x, weights.gamma, weights.beta], [terms], (dy) => {
      const parts = partsOf(rows, 16);
      const sums = allocate([parts, 2, columns]);
      launch(
        'normalisationSums',
        { items: parts, work: x.size },
        sums,
        dy,
        x,
        terms,
        rows,
        columns,
        parts,
        slope,
      );
      const [dBeta, products] = totalsOf(sums);
      const dx = (): tf.Tensor => {
        // Running statistics do not depend on x.
        const share = training ? -1 / rows : 0;
        setTerm(
          3,
          products.map((sum, j) => share * scale[j] * sum * inverse[j] ** 2),
        );
        setTerm(
          4,
          dBeta.map((sum, j) => share * scale[j] * sum),
        );
        const result = allocate(x.shape);
        launch('normalisationGradient', everyRow, result, dy, x, terms, columns, slope);
        return result;
      };
      return [
        dx,
        () => tf.tensor1d(products.map((sum, j) => sum * inverse[j])),
        () => tf.tensor1d(dBeta),
      ];
    });
  });
}
