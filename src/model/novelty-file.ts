/** The novelty score in a model file: one entry of metadata, and tensors that an older reader passes over. */
import { InputError } from '../errors.js';
import type { Graph } from './graph.js';
import { BIASES, KERNELS } from './layers/rocket.js';
import type { Novelty } from './novelty.js';
import { dequantize, quantize } from './quantize.js';
import { widthOf } from './shapes.js';
import { weightsOf } from './weights.js';

const PREFIX = 'novelty/';
const PROTOTYPES = 'prototypes';

/** The embedding keeps this many clusters apart, not only the classes, and has a dimension for each. */
export const CLUSTERS = 32;

/** About what the score adds to a file. Each feature has four floats that standardise it, and an int8 for each dimension. */
export function noveltyBytes(statistics: number, classes: number): number {
  const prototypesAndGraph = 16_000;
  return (
    prototypesAndGraph + (statistics + KERNELS * BIASES) * (4 * 4 + Math.max(CLUSTERS, classes))
  );
}

interface Tensor {
  shape: readonly number[];
  data: Float32Array;
}

function ownTensors({ graph, weights, prototypes, labels }: Novelty): [string, Tensor][] {
  return [
    ...weightsOf(graph).map(({ name, shape }): [string, Tensor] => [
      name,
      { shape, data: weights.get(name)! },
    ]),
    [PROTOTYPES, { shape: [labels.length, widthOf(graph)], data: prototypes }],
  ];
}

/** By their names in the file, where the matrices among them are always int8. */
export function noveltyTensors(novelty: Novelty): [string, Tensor][] {
  return ownTensors(novelty).map(([name, tensor]) => [PREFIX + name, tensor]);
}

/** With its matrices rounded as the file will round them. */
export function asStored(novelty: Novelty): Novelty {
  const weights = new Map<string, Float32Array>();
  for (const [name, { shape, data }] of ownTensors(novelty)) {
    const rounded = shape.length > 1 && quantize(data, shape[1]);
    weights.set(name, rounded ? dequantize(rounded.values, rounded.scales) : data);
  }
  const prototypes = weights.get(PROTOTYPES)!;
  weights.delete(PROTOTYPES);
  return { ...novelty, weights, prototypes };
}

export function noveltyText({ graph, labels, threshold, lag }: Novelty): string {
  return JSON.stringify({ graph, labels, threshold, lag });
}

/** Takes its tensors out of `stored`, which has those of the whole file. */
export function takeNovelty(text: string, stored: Map<string, Float32Array>): Novelty {
  const { graph, labels, threshold, lag } = JSON.parse(text) as Novelty;
  const take = (name: string): Float32Array => {
    const values = stored.get(PREFIX + name) ?? new Float32Array();
    stored.delete(PREFIX + name);
    return values;
  };
  const weights = new Map(weightsOf(graph).map(({ name }) => [name, take(name)]));
  return { graph, weights, prototypes: take(PROTOTYPES), labels, threshold, lag };
}

export function checkNovelty(novelty: Novelty, input: Graph['input'], classes: number): void {
  const { graph, prototypes, labels, threshold, lag } = novelty;
  const sound =
    graph.input.join() === input.join() &&
    labels.length > 0 &&
    prototypes.length === labels.length * widthOf(graph) &&
    labels.every((label) => Number.isInteger(label) && label >= 0 && label < classes) &&
    Number.isFinite(threshold) &&
    lag >= 0;
  if (!sound) throw new InputError('The novelty score does not fit the model.');
}
