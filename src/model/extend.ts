/** Adds layers to a graph that has its weights. The arguments are left as they are. */
import { nested } from './assemble.js';
import type { Layer } from './graph.js';
import type { WeightedGraph } from './simplify.js';

export function extended(
  base: WeightedGraph,
  layers: Layer[],
  weights: Iterable<[string, Float32Array]> = [],
): WeightedGraph {
  return {
    graph: { input: base.graph.input, layers: [...base.graph.layers, ...layers] },
    weights: new Map([...base.weights, ...weights]),
  };
}

/** `part` reads the layer `input`, or else the window. Its names get `prefix`. */
export function attached(
  base: WeightedGraph,
  part: WeightedGraph,
  prefix: string,
  input?: string,
): WeightedGraph {
  const weights = [...part.weights].map(([name, values]): [string, Float32Array] => [
    prefix + name,
    values,
  ]);
  return extended(base, nested(part.graph, prefix, input), weights);
}

/** A dense layer on several values side by side. */
export function withDense(
  base: WeightedGraph,
  name: string,
  inputs: string[],
  kernel: Float32Array,
  bias: Float32Array,
): WeightedGraph {
  return extended(
    base,
    [
      { kind: 'concat', name: `${name}-inputs`, inputs },
      { kind: 'dense', name, units: bias.length },
    ],
    [
      [`${name}.kernel`, kernel],
      [`${name}.bias`, bias],
    ],
  );
}
