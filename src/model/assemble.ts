/** Larger graphs from backbones: a classifier on top, several side by side, or one after another. */
import { InputError } from '../errors.js';
import { INPUT, inputsOf, outputOf, type Backbone, type Graph, type Layer } from './graph.js';
import { widthOf } from './shapes.js';
import type { WeightedGraph } from './simplify.js';

export const CLASSIFIER = 'classifier';

/** Adds the dense layer `CLASSIFIER`, which gives logits. */
export function withClassifier({ input, layers }: Graph, classCount: number): Graph {
  return { input, layers: [...layers, { kind: 'dense', name: CLASSIFIER, units: classCount }] };
}

function inMember(index: number, name: string): string {
  return `member${index + 1}/${name}`;
}

/** A graph's layers as part of a larger one, with `prefix` before their names, reading `input`. */
function nested(graph: Graph, prefix: string, input = INPUT): Layer[] {
  return graph.layers.map((layer, index) => {
    const inputs = inputsOf(graph, index).map((name) => (name === INPUT ? input : prefix + name));
    return { ...layer, name: prefix + layer.name, inputs };
  });
}

/** The members' weights, under the names that `joinBackbones` gives them. */
export function joinWeights<Value>(
  members: readonly ReadonlyMap<string, Value>[],
): Map<string, Value> {
  return new Map(
    members.flatMap((weights, member) =>
      [...weights].map(([name, value]) => [inMember(member, name), value]),
    ),
  );
}

/** An ensemble: each backbone reads the same window, and their features are joined in order. */
export function joinBackbones(members: readonly Backbone[]): Backbone {
  const { input } = members[0];
  if (members.some((member) => member.input.join() !== input.join())) {
    throw new InputError('The members of an ensemble must take windows of one shape.');
  }
  const layers = members.flatMap((graph, member) => nested(graph, inMember(member, '')));
  const outputs = members.map((graph, member) => inMember(member, outputOf(graph)));
  return {
    input,
    layers: [...layers, { kind: 'concat', name: 'features', inputs: outputs }],
    taps: members.flatMap((graph, member) => graph.taps.map((tap) => inMember(member, tap))),
  };
}

export function extended(
  base: WeightedGraph,
  layers: Layer[],
  weights: Iterable<readonly [string, Float32Array]> = [],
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
  const weights = [...part.weights].map(([name, values]) => [prefix + name, values] as const);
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

/** `second` reads what `first` gives. Their layers' names must differ. */
export function inSeries(first: WeightedGraph, second: WeightedGraph): WeightedGraph {
  return attached(first, second, '', outputOf(first.graph));
}

export interface Branch extends WeightedGraph {
  name: string;
  /** What its scores are multiplied by. */
  gain: number;
}

/** Classifiers that read one input, and a last layer `name` that adds their scores. */
export function weightedSum(branches: readonly Branch[], name: string): WeightedGraph {
  const [{ graph: first }] = branches;
  const units = widthOf(first);
  const kernel = new Float32Array(branches.length * units * units);
  let all: WeightedGraph = { graph: { input: first.input, layers: [] }, weights: new Map() };
  branches.forEach((branch, index) => {
    for (let unit = 0; unit < units; unit++)
      kernel[(index * units + unit) * units + unit] = branch.gain;
    all = attached(all, branch, `${branch.name}/`);
  });
  const inputs = branches.map((branch) => `${branch.name}/${outputOf(branch.graph)}`);
  return withDense(all, name, inputs, kernel, new Float32Array(units));
}
