/** The shape of every value in a graph. Working them out is also what checks the graph. */
import { InputError } from '../errors.js';
import { INPUT, inputsOf, type Graph, type Layer, type Operation, type Shape } from './graph.js';

/** A layer was left with no steps: the graph is sound, and its window is too short. */
export class ShortWindowError extends InputError {}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

/** The zeros that a convolution adds before and after `time` steps. */
export function paddingOf(
  { size, stride, padding }: Extract<Operation, { kind: 'conv' }>,
  time: number,
): [before: number, after: number] {
  if (padding === 'valid') return [0, 0];
  const total = Math.max(0, (Math.ceil(time / stride) - 1) * stride + size - time);
  return [Math.floor(total / 2), Math.ceil(total / 2)];
}

function shapeAfter(layer: Layer, inputs: readonly Shape[]): Shape {
  const need = (holds: boolean, what: string): void => {
    if (!holds) throw new InputError(`The layer "${layer.name}" (${layer.kind}) needs ${what}.`);
  };
  const whole = (...values: number[]): void =>
    need(values.every(isCount), 'sizes that are whole numbers, 1 or more');
  need(layer.kind === 'concat' ? inputs.length > 0 : inputs.length === 1, 'one input');
  const [lanes, time, features] = inputs[0];

  switch (layer.kind) {
    case 'conv': {
      whole(layer.filters, layer.size, layer.stride);
      const [before, after] = paddingOf(layer, time);
      const steps = Math.floor((before + time + after - layer.size) / layer.stride) + 1;
      return [lanes, steps, layer.filters];
    }
    case 'dense':
    case 'lstm':
    case 'gru':
      whole(layer.units);
      return [lanes, time, layer.units];
    case 'dropout':
      need(layer.rate >= 0 && layer.rate < 1, 'a rate from 0 to below 1');
      return inputs[0];
    case 'amplify':
      need(Number.isFinite(layer.gain) && layer.gain > 0, 'a gain above 0');
      return [lanes, time, 2 * features];
    case 'batchNorm':
    case 'channelAttention':
      return inputs[0];
    case 'maxPool':
      whole(layer.size);
      return [lanes, Math.floor(time / layer.size), features];
    case 'globalPool':
      return [lanes, 1, features];
    case 'attentionPool':
      whole(layer.hidden + 1);
      return [lanes, layer.last === 'add' && time < 2 ? 0 : 1, features];
    case 'splitChannels':
      need(lanes === 1, 'one lane');
      return [features, time, 1];
    case 'mergeChannels':
      return [1, time, lanes * features];
    case 'flatten':
      return [1, 1, lanes * time * features];
    case 'unflatten':
      whole(layer.time, features / layer.time);
      need(lanes === 1 && time === 1, 'a plain vector');
      return [1, layer.time, features / layer.time];
    case 'upsample':
      whole(layer.time);
      return [lanes, layer.time, features];
    case 'concat':
      need(
        inputs.every((shape) => shape[0] === lanes && shape[1] === time),
        'inputs with the same lanes and steps',
      );
      return [lanes, time, inputs.reduce((sum, shape) => sum + shape[2], 0)];
    default:
      throw new InputError(`There is no layer of the kind "${(layer as Layer).kind}".`);
  }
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

export interface ShapedLayer {
  layer: Layer;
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
