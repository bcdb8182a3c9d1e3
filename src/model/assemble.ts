/** Larger graphs from backbones: a classifier on top, or several side by side. */
import { InputError } from '../errors.js';
import { INPUT, inputsOf, outputOf, type Backbone, type Graph, type Layer } from './graph.js';

export const CLASSIFIER = 'classifier';

/** Adds the dense layer `CLASSIFIER`, which gives logits. */
export function withClassifier({ input, layers }: Graph, classCount: number): Graph {
  return { input, layers: [...layers, { kind: 'dense', name: CLASSIFIER, units: classCount }] };
}

function inMember(index: number, name: string): string {
  return `member${index + 1}/${name}`;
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
  const rename = (name: string, member: number): string =>
    name === INPUT ? name : inMember(member, name);
  const layers = members.flatMap((graph, member) =>
    graph.layers.map((layer, index): Layer => {
      const inputs = inputsOf(graph, index).map((name) => rename(name, member));
      return { ...layer, name: rename(layer.name, member), inputs };
    }),
  );
  const outputs = members.map((graph, member) => rename(outputOf(graph), member));
  return {
    input,
    layers: [...layers, { kind: 'concat', name: 'features', inputs: outputs }],
    taps: members.flatMap((graph, member) => graph.taps.map((tap) => rename(tap, member))),
  };
}
