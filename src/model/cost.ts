/** How big a network is, and how much arithmetic one window takes. */
import type { Graph } from './graph.js';
import { shapedLayers, sizeOf } from './shapes.js';
import { layerWeights, weightsOf } from './weights.js';

/** Trained values. Batch norm's running statistics are not among them. */
export function countParameters(graph: Graph): number {
  return weightsOf(graph).reduce((sum, spec) => sum + (spec.trainable ? sizeOf(spec.shape) : 0), 0);
}

/** For one forward pass: two for each multiply-add of a matrix product, and none for the rest. */
export function countFlops(graph: Graph): number {
  let multiplyAdds = 0;
  for (const { layer, input, output } of shapedLayers(graph)) {
    const [lanes, time, features] = input;
    // The step that attention pooling adds whole gets no score.
    const scored = layer.kind === 'attentionPool' && layer.last === 'add' ? time - 1 : time;
    const rows = lanes * (layer.kind === 'conv' ? output[1] : scored);
    for (const { shape } of layerWeights(layer, features)) {
      if (shape.length > 1) multiplyAdds += rows * sizeOf(shape);
    }
    if (layer.kind === 'channelAttention') multiplyAdds += 2 * rows * lanes * features;
    if (layer.kind === 'attentionPool') multiplyAdds += rows * features;
  }
  return 2 * multiplyAdds;
}
