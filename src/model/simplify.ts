/** The same network with what only training needs taken out: no dropout, and batch norm folded. */
import { inputsOf, outputOf, type Graph, type Layer } from './graph.js';
import { normScale } from './layers/batch-norm.js';

export interface WeightedGraph {
  graph: Graph;
  weights: ReadonlyMap<string, Float32Array>;
}

/** Rewrites the weights of the layer `into` so that it also does the batch norm `norm`. */
function fold(weights: Map<string, Float32Array>, norm: string, into: string): void {
  const [gamma, beta, mean, variance] = ['gamma', 'beta', 'mean', 'variance'].map((name) =>
    weights.get(`${norm}.${name}`)!,
  );
  const scale = normScale(gamma, variance);
  const kernel = weights.get(`${into}.kernel`)!.slice();
  for (let i = 0; i < kernel.length; i++) kernel[i] *= scale[i % scale.length];
  const bias = weights.get(`${into}.bias`);
  weights.set(`${into}.kernel`, kernel);
  weights.set(
    `${into}.bias`,
    beta.map((shift, i) => ((bias?.[i] ?? 0) - mean[i]) * scale[i] + shift),
  );
}

/** `output` names the value that the original's last layer gave. The arguments are left as they are. */
export function simplify(network: WeightedGraph): WeightedGraph & { output: string } {
  const { graph } = network;
  const weights = new Map(network.weights);
  const reads = graph.layers.flatMap((_, index) => inputsOf(graph, index));
  const layers = new Map<string, Layer>();
  const standIns = new Map<string, string>();
  const resolve = (name: string): string => standIns.get(name) ?? name;

  graph.layers.forEach((layer, index) => {
    const inputs = inputsOf(graph, index);
    const before = layers.get(inputs[0]);
    if (layer.kind === 'dropout') {
      standIns.set(layer.name, resolve(inputs[0]));
    } else if (
      layer.kind === 'batchNorm' &&
      (before?.kind === 'conv' || before?.kind === 'dense') &&
      !before.activation &&
      reads.filter((name) => name === before.name).length === 1
    ) {
      fold(weights, layer.name, before.name);
      const folded = { ...before, activation: layer.activation };
      layers.set(before.name, folded.kind === 'conv' ? { ...folded, bias: true } : folded);
      standIns.set(layer.name, before.name);
    } else {
      layers.set(layer.name, { ...layer, inputs: inputs.map(resolve) });
    }
  });
  return {
    graph: { input: graph.input, layers: [...layers.values()] },
    weights,
    output: resolve(outputOf(graph)),
  };
}
