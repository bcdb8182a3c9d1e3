/** The weights that a graph has, and the values that they start from (PyTorch's defaults). */
import type { Graph, Layer } from './graph.js';
import { shapedLayers } from './shapes.js';

/** Every value is `value`, or is drawn uniformly from `-bound` to `bound`. */
export type Init = { kind: 'constant'; value: number } | { kind: 'uniform'; bound: number };

export interface WeightSpec {
  /** `<layer name>.<weight>`. */
  name: string;
  shape: readonly number[];
  trainable: boolean;
  init: Init;
}

function drawn(name: string, shape: number[], fanIn: number): WeightSpec {
  return { name, shape, trainable: true, init: { kind: 'uniform', bound: 1 / Math.sqrt(fanIn) } };
}

function filled(name: string, length: number, value: number, trainable = true): WeightSpec {
  return { name, shape: [length], trainable, init: { kind: 'constant', value } };
}

/** With names that lack the layer's, for an input of `features` features. */
export function layerWeights(layer: Layer, features: number): WeightSpec[] {
  switch (layer.kind) {
    case 'conv': {
      const fanIn = layer.size * features;
      const kernel = drawn('kernel', [layer.size, features, layer.filters], fanIn);
      return layer.bias ? [kernel, drawn('bias', [layer.filters], fanIn)] : [kernel];
    }
    case 'dense':
      return [
        drawn('kernel', [features, layer.units], features),
        drawn('bias', [layer.units], features),
      ];
    case 'batchNorm':
      return [
        filled('gamma', features, 1),
        filled('beta', features, 0),
        filled('mean', features, 0, false),
        filled('variance', features, 1, false),
      ];
    case 'lstm':
    case 'gru': {
      const gates = (layer.kind === 'lstm' ? 4 : 3) * layer.units;
      return [
        drawn('kernel', [features, gates], layer.units),
        drawn('recurrent', [layer.units, gates], layer.units),
        drawn('bias', [gates], layer.units),
        ...(layer.kind === 'gru' ? [drawn('recurrentBias', [gates], layer.units)] : []),
      ];
    }
    case 'channelAttention':
      return [
        ...['query', 'key', 'value'].map((name) => drawn(name, [features, features], features)),
        filled('gain', 1, 0),
      ];
    case 'attentionPool': {
      const { hidden } = layer;
      return [
        ...(hidden > 0
          ? [drawn('kernel', [features, hidden], features), drawn('bias', [hidden], features)]
          : []),
        drawn('score', [hidden || features, 1], hidden || features),
        ...(layer.last === 'gain' ? [filled('gain', 1, 0)] : []),
      ];
    }
    default:
      return [];
  }
}

export function weightsOf(graph: Graph): WeightSpec[] {
  return shapedLayers(graph).flatMap(({ layer, input }) =>
    layerWeights(layer, input[2]).map((spec) => ({ ...spec, name: `${layer.name}.${spec.name}` })),
  );
}
