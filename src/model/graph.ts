/**
 * A network as data. The trainer, the runtime and the exporters each interpret this description.
 * The kinds of layer are in `layers/`.
 *
 * For one window, every value is `[lanes, time, features]`, row-major. The input has one lane and a
 * feature for each channel. Lanes share weights and do not see each other, except where a layer says
 * so. A plain vector is `[1, 1, features]`. A layer's weights are named `<layer name>.<weight>`.
 */
import type { Kind, Operation } from './layers/index.js';
import type { Shape } from './layers/kind.js';

export { BATCH_NORM_EPSILON } from './layers/batch-norm.js';
export type { Kind, Operation, Shape };

export type Layer<Of extends Kind = Kind> = Operation<Of> & {
  name: string;
  /** Names of earlier layers, or `INPUT`. Absent: the layer before, or the input for the first. */
  inputs?: readonly string[];
};

/** The last layer is the output; in a classifier it gives logits. */
export interface Graph {
  input: Shape;
  layers: readonly Layer[];
}

/** A network with no classifier. Its last layer gives a plain vector of features. */
export interface Backbone extends Graph {
  /** Layers where heads can attach, shallow to deep: the end of each block. */
  taps: readonly string[];
  /** An autoencoder's decoder, from the features back to the window. It exists only in training. */
  decoder?: readonly Layer[];
}

export const INPUT = 'input';

export function inputsOf(graph: Graph, index: number): readonly string[] {
  return graph.layers[index].inputs ?? [index === 0 ? INPUT : graph.layers[index - 1].name];
}

export function outputOf(graph: Graph): string {
  return graph.layers[graph.layers.length - 1].name;
}
