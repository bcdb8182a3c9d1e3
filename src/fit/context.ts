/**
 * What a method works with: the training side of the data, the options with their defaults, and the networks that
 * it makes. It has no test windows, so no method can learn from them. It owns every variable.
 */
import * as tf from '@tensorflow/tfjs-core';
import type { Transform } from '../augment/transform.js';
import { UNLABELLED } from '../data/dataset.js';
import { filterWindows, labelledWindows, type WindowSet } from '../data/window-set.js';
import type { Backbone, Graph, Operation, Shape } from '../model/graph.js';
import type { ModelFilter, Preprocessing } from '../model/preprocessing.js';
import { shapesOf } from '../model/shapes.js';
import type { Scaling } from '../signal/batch.js';
import { kerasWeights } from './keras-weights.js';
import { initialWeights, Network, type Weights } from './network.js';
import type { Recipe } from './recipe.js';
import type { Length } from './stage.js';

export interface TrainingData {
  /** Every training window in order, those with a label, and those with none. */
  training: WindowSet;
  labelled: WindowSet;
  unlabelled: WindowSet;
  /** Labelled windows of the validation subjects. May be empty. */
  validation: WindowSet;
  /** What pre-training reads and is checked on. Their labels are never used. */
  pretraining: { train: WindowSet; validation: WindowSet; pooled?: boolean };
  /** What the windows have been through already, and what is still to be done to them. */
  filter?: ModelFilter;
  scaling: Scaling;
}

export function withLabels(
  training: WindowSet,
): Pick<TrainingData, 'training' | 'labelled' | 'unlabelled'> {
  const unlabelled = filterWindows(training, (index) => training.labels[index] === UNLABELLED);
  return { training, labelled: labelledWindows(training), unlabelled };
}

export function preprocessingOf({ labelled, filter, scaling }: TrainingData): Preprocessing {
  const { channels, rateHz, length: window, hop } = labelled;
  return { channels, rateHz, filter, window, hop, scaling };
}

export interface Settings {
  /** The version whose defaults apply. */
  defaults: number;
  backbone: Backbone;
  /** A pre-trained encoder's weights, for the backbone to start from. */
  start?: Weights;
  seed: number;
  init: 'pytorch' | 'keras';
  /** For labelled windows. */
  augment: Transform | undefined;
  /** The SPEC that the user gave for it, if any. */
  givenAugment?: string;
  recipe: Recipe;
  /** Of the classifier's training, where the recipe gives none. */
  length: Length;
  /** What the user changed in pre-training. The method has the rest. */
  pretraining: Partial<Recipe>;
  labelSmoothing: number;
  /** A class's weight in the loss is its share of the labels to the power of minus this. */
  balance: number;
  /** Keep a pre-trained encoder as it is, and train only the classifier. */
  freeze: boolean;
  /** Of fine-tuning, the first steps, in which only the encoder's batch-norm statistics move. 0 with no encoder to tune. */
  probeSteps: number;
  /** Units in a hidden layer of the classifier. 0 makes it linear. */
  hiddenUnits: number;
}

export class Context {
  /** Everything that a checkpoint must hold, by a name that is the same in every run. */
  readonly variables = new Map<string, tf.Variable>();

  constructor(
    readonly data: TrainingData,
    readonly settings: Settings,
  ) {}

  /** A weight's first values depend only on the seed and its name. */
  initialWeights(name: string, graph: Graph): Weights {
    const { init, seed } = this.settings;
    return (init === 'keras' ? kerasWeights : initialWeights)(graph, seed, name);
  }

  network(name: string, graph: Graph, weights = this.initialWeights(name, graph)): Network {
    const network = new Network(graph, weights);
    for (const [weight, variable] of network.variables)
      this.variables.set(`${name}/${weight}`, variable);
    return network;
  }

  /** The backbone, from the pre-trained encoder where there is one. */
  encoder(name = 'encoder'): Network {
    return this.network(name, this.settings.backbone, this.settings.start);
  }

  /** A chain of layers on a value of the shape `input`. */
  head(name: string, input: Shape, operations: Operation[]): Network {
    const layers = operations.map((operation, index) => ({
      ...operation,
      name: `${name}${index + 1}`,
    }));
    return this.network(name, { input, layers });
  }

  /** State that no optimiser moves. */
  variable(name: string, make: () => tf.Tensor): tf.Variable {
    const variable = tf.tidy(() => tf.variable(make(), false));
    this.variables.set(name, variable);
    return variable;
  }

  /** The shape of a layer of the backbone, by default its features. */
  shapeOf(layer = this.settings.backbone.layers.at(-1)!.name): Shape {
    return shapesOf(this.settings.backbone).get(layer)!;
  }

  dispose(): void {
    for (const variable of this.variables.values()) variable.dispose();
  }
}

/** Dense layers of these widths, with ReLU between them. */
export function perceptron(widths: readonly number[]): Operation[] {
  return widths.map((units, index) => ({
    kind: 'dense',
    units,
    ...(index < widths.length - 1 && { activation: 'relu' }),
  }));
}
