/** A graph with its weights as TensorFlow.js variables. Whoever makes one disposes of it. */
import * as tf from '@tensorflow/tfjs-core';
import * as kinds from './layers/index.js';
import { InputError } from '../errors.js';
import { INPUT, outputOf, type Graph } from '../model/graph.js';
import type { Kind } from '../model/layers/index.js';
import { shapedLayers, sizeOf, type ShapedLayer } from '../model/shapes.js';
import { weightsOf } from '../model/weights.js';
import { createRandom } from '../signal/random.js';
import type { FitLayer, LayerCall } from './layers/kind.js';

export type Weights = Map<string, Float32Array>;

/** A pass in training, with dropout and batch statistics: gives a fresh key for each dropout mask. */
export type Training = () => number;

export function initialWeights(graph: Graph, ...keys: (number | string)[]): Weights {
  return new Map(
    weightsOf(graph).map(({ name, shape, init }) => {
      const values = new Float32Array(sizeOf(shape));
      if (init.kind === 'constant') return [name, values.fill(init.value)];
      const random = createRandom(...keys, name);
      return [name, values.map(() => (2 * random.uniform() - 1) * init.bound)];
    }),
  );
}

const LAYERS: { [Of in Kind]?: FitLayer<Of> } = kinds;

function applyLayer(shaped: ShapedLayer, call: LayerCall): tf.Tensor {
  const { kind } = shaped.layer;
  const apply = LAYERS[kind] as FitLayer<Kind> | undefined;
  if (!apply) throw new InputError(`A layer of the kind "${kind}" cannot be trained by gradients.`);
  const y = apply(shaped, call);
  const [, time, features] = shaped.output;
  const shape = [y.size / (time * features), time, features];
  return tf.util.arraysEqual(y.shape, shape) ? y : tf.reshape(y, shape);
}

export class Network {
  readonly variables = new Map<string, tf.Variable>();
  private readonly layers: ShapedLayer[];

  constructor(
    readonly graph: Graph,
    weights: Weights,
  ) {
    this.layers = shapedLayers(graph);
    for (const { name, shape, trainable } of weightsOf(graph)) {
      this.variables.set(
        name,
        tf.tidy(() => tf.variable(tf.tensor(weights.get(name)!, [...shape]), trainable)),
      );
    }
  }

  get trainable(): tf.Variable[] {
    return [...this.variables.values()].filter((variable) => variable.trainable);
  }

  /** The value of every layer by name, up to the one named `last`. */
  values(x: tf.Tensor, training?: Training, last = outputOf(this.graph)): Map<string, tf.Tensor> {
    const values = new Map([[INPUT, x]]);
    for (const shaped of this.layers) {
      if (values.has(last)) break;
      const { name } = shaped.layer;
      const call = {
        inputs: shaped.inputs.map((input) => values.get(input)!),
        weight: (weight: string) => this.variables.get(`${name}.${weight}`)!,
        key: training?.(),
      };
      values.set(name, applyLayer(shaped, call));
    }
    return values;
  }

  /** The last layer's value. */
  run(x: tf.Tensor, training?: Training): tf.Tensor {
    return this.values(x, training).get(outputOf(this.graph))!;
  }

  dispose(): void {
    for (const variable of this.variables.values()) variable.dispose();
  }
}

/** Copies, read without blocking a GPU. */
export async function readVariables(variables: ReadonlyMap<string, tf.Tensor>): Promise<Weights> {
  const read = async ([name, variable]: [string, tf.Tensor]): Promise<[string, Float32Array]> => [
    name,
    new Float32Array(await variable.data()),
  ];
  return new Map(await Promise.all([...variables].map(read)));
}

export function writeVariables(
  variables: ReadonlyMap<string, tf.Variable>,
  weights: Weights,
): void {
  for (const [name, variable] of variables) {
    tf.tidy(() => variable.assign(tf.tensor(weights.get(name)!, variable.shape)));
  }
}
