/**
 * What layers in ONNX are written with. Windows and lanes share the axis N. ONNX convolves in NFT and
 * recurs in TNF, so a value remembers its order and is transposed only when the next layer needs it.
 */
import type { Kind, Layer, Shape } from '../../../model/graph.js';
import { LEAKY_RELU_SLOPE, type Activation } from '../../../model/layers/kind.js';
import type { OnnxWriter } from '../writer.js';

type Order = 'NTF' | 'NFT' | 'TNF';

export interface OnnxValue {
  name: string;
  order: Order;
}

export interface LayerCall<Of extends Kind> {
  onnx: OnnxWriter;
  layer: Layer<Of>;
  inputs: readonly OnnxValue[];
  /** The first of the inputs, and its shape. */
  x: OnnxValue;
  input: Shape;
  output: Shape;
  /** One of the layer's own weights, such as `kernel`. */
  weight: (name: string) => Float32Array;
}

/** Writes the nodes of one layer, and gives its output. */
export type OnnxLayer<Of extends Kind> = (call: LayerCall<Of>) => OnnxValue;

export function inOrder(onnx: OnnxWriter, value: OnnxValue, order: Order): string {
  if (value.order === order) return value.name;
  const perm = [...order].map((axis) => value.order.indexOf(axis));
  return onnx.node('Transpose', [value.name], { perm });
}

export function reshape(onnx: OnnxWriter, name: string, ...shape: number[]): string {
  return onnx.node('Reshape', [name, onnx.integers(shape)]);
}

export function activate(onnx: OnnxWriter, name: string, activation?: Activation): string {
  if (activation === 'leakyRelu') {
    return onnx.node('LeakyRelu', [name], { alpha: { float: LEAKY_RELU_SLOPE } });
  }
  return activation ? onnx.node(activation === 'relu' ? 'Relu' : 'Tanh', [name]) : name;
}

/** Rows of `depth` values times a matrix, plus a bias if there is one. */
export function project(
  onnx: OnnxWriter,
  rows: string,
  depth: number,
  matrix: Float32Array,
  bias?: Float32Array,
): string {
  const product = onnx.node('MatMul', [rows, onnx.floats(matrix, [depth, matrix.length / depth])]);
  return bias ? onnx.node('Add', [product, onnx.floats(bias)]) : product;
}

/** `count` steps of a value, of which the one at t is its step `source(t)`. */
export function pickSteps(
  onnx: OnnxWriter,
  { name, order }: OnnxValue,
  count: number,
  source: (step: number) => number,
): OnnxValue {
  const indices = onnx.integers(Array.from({ length: count }, (_, step) => source(step)));
  return { name: onnx.node('Gather', [name, indices], { axis: order.indexOf('T') }), order };
}
