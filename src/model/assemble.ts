/** Larger graphs from backbones: a classifier on top, or several side by side. */
import { InputError } from '../errors.js';
import { INPUT, inputsOf, outputOf, type Backbone, type Graph, type Layer } from './graph.js';

export const CLASSIFIER = 'classifier';

/** Adds the dense layer `CLASSIFIER`, which gives logits. */
export function withClassifier({ input, layers }: Graph, classCount: number): Graph {
  return { input, layers: [...layers, { kind: 'dense', name: CLASSIFIER, units: classCount }] };
}

/** What `joinBackbones` puts before the layer and weight names of the backbone at `index`. */
export function memberPrefix(index: number): string {
  return `member${index + 1}/`;
}

/** An ensemble: each backbone reads the same window, and their features are joined in order. */
export function joinBackbones(members: readonly Backbone[]): Backbone {
  const { input } = members[0];
  if (members.some((member) => member.input.join() !== input.join())) {
    throw new InputError('The members of an ensemble must take windows of one shape.');
  }
  const rename = (name: string, member: number): string =>
    name === INPUT ? name : memberPrefix(member) + name;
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
