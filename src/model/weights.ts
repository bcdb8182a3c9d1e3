/** The weights that a graph has, and the values that they start from (PyTorch's defaults). */
import type { Graph } from './graph.js';
import { kindOf } from './layers/index.js';
import type { WeightSpec } from './layers/kind.js';
import { shapedLayers } from './shapes.js';

export function weightsOf(graph: Graph): WeightSpec[] {
  return shapedLayers(graph).flatMap(({ layer, input }) =>
    (kindOf(layer).weights?.(layer, input) ?? []).map((spec) => ({
      ...spec,
      name: `${layer.name}.${spec.name}`,
    })),
  );
}
