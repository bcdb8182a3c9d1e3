/** The shape of every value in a graph. Working them out is also what checks the graph. */
import { InputError } from '../errors.js';
import {
  INPUT,
  inputsOf,
  outputOf,
  type Graph,
  type Kind,
  type Layer,
  type Shape,
} from './graph.js';
import { kindOf } from './layers/index.js';

/** A layer was left with no steps: the graph is sound, and its window is too short. */
export class ShortWindowError extends InputError {}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

function shapeAfter(layer: Layer, inputs: readonly Shape[]): Shape {
  const need = (holds: boolean, what: string): void => {
    if (!holds) throw new InputError(`The layer "${layer.name}" (${layer.kind}) needs ${what}.`);
  };
  const whole = (...values: number[]): void =>
    need(values.every(isCount), 'sizes that are whole numbers, 1 or more');
  const kind = kindOf(layer);
  need(kind.manyInputs ? inputs.length > 0 : inputs.length === 1, 'one input');
  return kind.shape(layer, inputs[0], { inputs, need, whole });
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) > 0;
}

/** By layer name, with the input under `INPUT`. */
export function shapesOf(graph: Graph): Map<string, Shape> {
  if (graph.input.length !== 3 || !graph.input.every(isCount)) {
    throw new InputError(`A network's input cannot have the shape [${graph.input.join(', ')}].`);
  }
  const shapes = new Map<string, Shape>([[INPUT, graph.input]]);
  graph.layers.forEach((layer, index) => {
    if (shapes.has(layer.name)) throw new InputError(`Two layers are named "${layer.name}".`);
    const inputs = inputsOf(graph, index).map((name) => {
      const shape = shapes.get(name);
      if (!shape) throw new InputError(`"${layer.name}" reads "${name}", which is not before it.`);
      return shape;
    });
    const shape = shapeAfter(layer, inputs);
    if (shape[1] < 1) {
      throw new ShortWindowError(`${graph.input[1]} samples leave no steps for "${layer.name}".`);
    }
    shapes.set(layer.name, shape);
  });
  return shapes;
}

/** The features that a layer gives, by default the last. 0 if there is no such layer. */
export function widthOf(graph: Graph, layer = outputOf(graph)): number {
  return shapesOf(graph).get(layer)?.[2] ?? 0;
}

export interface ShapedLayer<Of extends Kind = Kind> {
  layer: Layer<Of>;
  /** The names of the values that it reads. */
  inputs: readonly string[];
  /** The shape of the first of them. */
  input: Shape;
  output: Shape;
}

/** Each layer with what an interpreter needs to know about it, in order. */
export function shapedLayers(graph: Graph): ShapedLayer[] {
  const shapes = shapesOf(graph);
  return graph.layers.map((layer, index) => {
    const inputs = inputsOf(graph, index);
    return { layer, inputs, input: shapes.get(inputs[0])!, output: shapes.get(layer.name)! };
  });
}
