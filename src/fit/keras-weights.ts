/** Keras's initial weights. A deep stack with no batch norm starts far livelier from these than from PyTorch's. */
import type { Graph } from '../model/graph.js';
import type { WeightSpec } from '../model/layers/kind.js';
import { sizeOf } from '../model/shapes.js';
import { weightsOf } from '../model/weights.js';
import { createRandom, type Random } from '../signal/random.js';
import type { Weights } from './network.js';

/** Glorot and Bengio's uniform draw, for a kernel of `[...taps, inputs, outputs]`. */
function glorot(shape: readonly number[], random: Random): Float32Array {
  const [inputs, outputs] = shape.slice(-2);
  const bound = Math.sqrt(6 / (sizeOf(shape.slice(0, -2)) * (inputs + outputs)));
  return new Float32Array(sizeOf(shape)).map(() => (2 * random.uniform() - 1) * bound);
}

/** Orthonormal rows, by Gram-Schmidt on normal draws. There are no more rows than columns. */
function orthogonal([rows, columns]: readonly number[], random: Random): Float32Array {
  const matrix = new Float64Array(rows * columns).map(() => random.normal());
  const rowAt = (index: number): Float64Array =>
    matrix.subarray(index * columns, (index + 1) * columns);
  for (let index = 0; index < rows; index++) {
    const row = rowAt(index);
    for (let earlier = 0; earlier < index; earlier++) {
      const unit = rowAt(earlier);
      let along = 0;
      for (let i = 0; i < columns; i++) along += row[i] * unit[i];
      for (let i = 0; i < columns; i++) row[i] -= along * unit[i];
    }
    const length = Math.hypot(...row);
    for (let i = 0; i < columns; i++) row[i] /= length;
  }
  return Float32Array.from(matrix);
}

export function kerasWeights(graph: Graph, ...keys: (number | string)[]): Weights {
  const lstmBiases = graph.layers.flatMap(({ kind, name }) =>
    kind === 'lstm' ? `${name}.bias` : [],
  );
  function draw({ name, shape, init }: WeightSpec): Float32Array {
    const size = sizeOf(shape);
    if (init.kind === 'constant') return new Float32Array(size).fill(init.value);
    // The second quarter is the forget gate's, which starts open.
    if (lstmBiases.includes(name)) return new Float32Array(size).fill(1, size / 4, size / 2);
    if (shape.length === 1) return new Float32Array(size);
    return (name.endsWith('.recurrent') ? orthogonal : glorot)(shape, createRandom(...keys, name));
  }
  return new Map(weightsOf(graph).map((spec) => [spec.name, draw(spec)]));
}
