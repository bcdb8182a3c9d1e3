import features from '../runtime/vectors/features.json';
import layers from '../runtime/vectors/layers.json';
import { modelAround } from './models.js';

/** `[name, { file, batch, probabilities }]`: every layer kind, with the results of PyTorch, SciPy or scikit-learn. */
export const LAYER_CASES = Object.entries({ ...layers, ...features }).map(([name, vector]) => {
  const weights = Object.entries(vector.weights).map(([key, values]) => [
    key,
    Float32Array.from(values),
  ]);
  const scaling = { mean: [0, 0, 0], std: [1, 1, 1] };
  const file = { ...modelAround(vector.graph, { scaling }), weights: new Map(weights) };
  const batch = { data: Float32Array.from(vector.window), shape: vector.graph.input };
  return [name, { file, batch, probabilities: vector.probabilities }];
});
