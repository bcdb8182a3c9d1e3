/** How big a network is, and how much arithmetic one window takes. */
import type { Graph } from './graph.js';
import { kindOf } from './layers/index.js';
import { shapedLayers, sizeOf } from './shapes.js';
import { weightsOf } from './weights.js';

/** Trained values. Batch norm's running statistics are not among them. */
export function countParameters(graph: Graph): number {
  return weightsOf(graph).reduce((sum, spec) => sum + (spec.trainable ? sizeOf(spec.shape) : 0), 0);
}

/** Those of the matrix products in one forward pass. */
export function countMultiplyAdds(graph: Graph): number {
  return shapedLayers(graph).reduce(
    (sum, { layer, input, output }) =>
      sum + (kindOf(layer).multiplyAdds?.(layer, input, output) ?? 0),
    0,
  );
}

/** For one forward pass: two for each multiply-add of a matrix product, and none for the rest. */
export function countFlops(graph: Graph): number {
  return 2 * countMultiplyAdds(graph);
}
