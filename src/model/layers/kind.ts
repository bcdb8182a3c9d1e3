/** What a kind of layer says about itself: its shape, its weights and its cost. */

export type Shape = readonly [lanes: number, time: number, features: number];

/** `leakyRelu` has slope 0.01. */
export type Activation = 'relu' | 'leakyRelu' | 'tanh';

export const LEAKY_RELU_SLOPE = 0.01;

/** Every value is `value`, or is drawn uniformly from `-bound` to `bound`. */
export type Init = { kind: 'constant'; value: number } | { kind: 'uniform'; bound: number };

export interface WeightSpec {
  /** A kind gives `<weight>`, and a graph `<layer name>.<weight>`. */
  name: string;
  shape: readonly number[];
  trainable: boolean;
  init: Init;
}

export interface ShapeContext {
  /** The shapes of all the layer's inputs. */
  inputs: readonly Shape[];
  /** Unless `holds`, throws an error that says that the layer needs `what`. */
  need: (holds: boolean, what: string) => void;
  /** Throws unless every size is a whole number, 1 or more. */
  whole: (...sizes: number[]) => void;
}

/** The output's step t reads `size` steps of the input, from `t stride - before`. */
export interface Reach {
  size: number;
  stride: number;
  before: number;
}

/** `input` is the shape of the layer's first input. */
export interface LayerKind<Options> {
  /** The first version of the model file that has it, where that is not 1. */
  since?: number;
  /** Whether it may read more than one input. */
  manyInputs?: boolean;
  /** Checks the options, and gives the output's shape. No steps means that the window is too short. */
  shape(layer: Options, input: Shape, context: ShapeContext): Shape;
  weights?(layer: Options, input: Shape): WeightSpec[];
  /** For weights that are indices: whether each stays within what it points into. */
  checkWeights?(layer: Options, input: Shape, weight: (name: string) => Float32Array): boolean;
  /** Those of its matrix products, for one window. */
  multiplyAdds?(layer: Options, input: Shape, output: Shape): number;
  /** Absent where a step depends on the whole window. With it, a stream computes only new steps. */
  reach?(layer: Options, input: Shape): Reach;
}

/** The reach of a layer that treats each step on its own. */
export function stepByStep(): Reach {
  return { size: 1, stride: 1, before: 0 };
}

/** A trained weight that starts as PyTorch's do. */
export function drawn(name: string, shape: number[], fanIn: number): WeightSpec {
  return { name, shape, trainable: true, init: { kind: 'uniform', bound: 1 / Math.sqrt(fanIn) } };
}

export function filled(name: string, length: number, value: number, trainable = true): WeightSpec {
  return { name, shape: [length], trainable, init: { kind: 'constant', value } };
}
