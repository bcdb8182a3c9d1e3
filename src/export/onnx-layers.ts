/**
 * Each layer kind as ONNX operators. Windows and lanes share the axis N. ONNX convolves in NFT and
 * recurs in TNF, so a value remembers its order and is transposed only when the next layer needs it.
 */
import { BATCH_NORM_EPSILON, LEAKY_RELU_SLOPE, type Activation } from '../model/graph.js';
import { paddingOf, type ShapedLayer } from '../model/shapes.js';
import type { OnnxWriter } from './onnx-writer.js';

type Order = 'NTF' | 'NFT' | 'TNF';

export interface OnnxValue {
  name: string;
  order: Order;
}

/** Where ONNX's gates (i, o, f, c and z, r, h) lie among ours (i, f, g, o and r, z, n). */
const GATE_ORDER = { lstm: [0, 3, 1, 2], gru: [1, 0, 2] };

export function inOrder(onnx: OnnxWriter, value: OnnxValue, order: Order): string {
  if (value.order === order) return value.name;
  const perm = [...order].map((axis) => value.order.indexOf(axis));
  return onnx.node('Transpose', [value.name], { perm });
}

export function reshape(onnx: OnnxWriter, name: string, ...shape: number[]): string {
  return onnx.node('Reshape', [name, onnx.integers(shape)]);
}

function activate(onnx: OnnxWriter, name: string, activation?: Activation): string {
  if (activation === 'leakyRelu') {
    return onnx.node('LeakyRelu', [name], { alpha: { float: LEAKY_RELU_SLOPE } });
  }
  return activation ? onnx.node(activation === 'relu' ? 'Relu' : 'Tanh', [name]) : name;
}

/** `[size, in, filters]` as `[filters, in, size]`. */
function filtersFirst(kernel: Float32Array, size: number, filters: number): Float32Array {
  const features = kernel.length / size / filters;
  return kernel.map((_, i) => {
    const [tap, rest] = [i % size, Math.floor(i / size)];
    return kernel[(tap * features + (rest % features)) * filters + Math.floor(rest / features)];
  });
}

/** `[rows, gates units]` as `[gates units, rows]`, with the gates in the order given. */
function gatesFirst(matrix: Float32Array, gates: readonly number[], units: number): Float32Array {
  const columns = gates.length * units;
  const rows = matrix.length / columns;
  return matrix.map((_, i) => {
    const column = Math.floor(i / rows);
    const source = gates[Math.floor(column / units)] * units + (column % units);
    return matrix[(i % rows) * columns + source];
  });
}

export function writeLayer(
  onnx: OnnxWriter,
  { layer, input: [lanes, time, features], output }: ShapedLayer,
  inputs: readonly OnnxValue[],
  weights: ReadonlyMap<string, Float32Array>,
): OnnxValue {
  const [x] = inputs;
  const weight = (name: string): Float32Array => weights.get(`${layer.name}.${name}`)!;
  const constant = (name: string): string => onnx.floats(weight(name));
  const times = (rows: string, name: string, depth = features): string =>
    onnx.node('MatMul', [rows, onnx.floats(weight(name), [depth, weight(name).length / depth])]);
  const dense = (rows: string): string =>
    onnx.node('Add', [times(rows, 'kernel'), constant('bias')]);
  const steps = ({ name, order }: OnnxValue, indices: readonly number[]): OnnxValue => ({
    name: onnx.node('Gather', [name, onnx.integers(indices)], { axis: order.indexOf('T') }),
    order,
  });
  const range = (length: number): number[] => Array.from({ length }, (_, step) => step);

  switch (layer.kind) {
    case 'conv': {
      const { size, filters } = layer;
      const kernel = filtersFirst(weight('kernel'), size, filters);
      const sums = onnx.node(
        'Conv',
        [
          inOrder(onnx, x, 'NFT'),
          onnx.floats(kernel, [filters, features, size]),
          ...(layer.bias ? [constant('bias')] : []),
        ],
        { kernel_shape: [size], strides: [layer.stride], pads: paddingOf(layer, time) },
      );
      return { name: activate(onnx, sums, layer.activation), order: 'NFT' };
    }
    case 'dense': {
      const sums = dense(inOrder(onnx, x, 'NTF'));
      return { name: activate(onnx, sums, layer.activation), order: 'NTF' };
    }
    case 'batchNorm': {
      const normed = onnx.node(
        'BatchNormalization',
        [inOrder(onnx, x, 'NFT'), ...['gamma', 'beta', 'mean', 'variance'].map(constant)],
        { epsilon: { float: BATCH_NORM_EPSILON } },
      );
      return { name: activate(onnx, normed, layer.activation), order: 'NFT' };
    }
    case 'amplify': {
      const mean = onnx.node('ReduceMean', [x.name], { axes: [x.order.indexOf('T')] });
      const swings = onnx.node('Sub', [x.name, mean]);
      const loud = activate(onnx, onnx.node('Mul', [swings, onnx.floats([layer.gain])]), 'tanh');
      const axis = x.order.indexOf('F');
      return { name: onnx.node('Concat', [x.name, loud], { axis }), order: x.order };
    }
    case 'dropout':
      return x;
    case 'maxPool': {
      const attributes = { kernel_shape: [layer.size], strides: [layer.size] };
      return { name: onnx.node('MaxPool', [inOrder(onnx, x, 'NFT')], attributes), order: 'NFT' };
    }
    case 'globalPool': {
      if (layer.mode === 'last') return steps(x, [time - 1]);
      const type = layer.mode === 'mean' ? 'ReduceMean' : 'ReduceMax';
      return { name: onnx.node(type, [x.name], { axes: [x.order.indexOf('T')] }), order: x.order };
    }
    case 'lstm':
    case 'gru': {
      const { kind, units } = layer;
      const width = GATE_ORDER[kind].length * units;
      const reordered = (name: string): Float32Array =>
        gatesFirst(weight(name), GATE_ORDER[kind], units);
      const recurrentBias = kind === 'gru' ? reordered('recurrentBias') : new Float32Array(width);
      const states = onnx.node(
        kind.toUpperCase(),
        [
          inOrder(onnx, x, 'TNF'),
          onnx.floats(reordered('kernel'), [1, width, features]),
          onnx.floats(reordered('recurrent'), [1, width, units]),
          onnx.floats([...reordered('bias'), ...recurrentBias], [1, 2 * width]),
        ],
        { hidden_size: units, ...(kind === 'gru' && { linear_before_reset: 1 }) },
      );
      return { name: reshape(onnx, states, time, -1, units), order: 'TNF' };
    }
    case 'splitChannels':
    case 'mergeChannels':
      return { name: reshape(onnx, inOrder(onnx, x, 'NFT'), -1, output[2], time), order: 'NFT' };
    case 'flatten':
    case 'unflatten':
      return {
        name: reshape(onnx, inOrder(onnx, x, 'NTF'), -1, output[1], output[2]),
        order: 'NTF',
      };
    case 'channelAttention': {
      const swapLanesAndTime = (name: string): string =>
        onnx.node('Transpose', [name], { perm: [0, 2, 1, 3] });
      const rows = swapLanesAndTime(
        reshape(onnx, inOrder(onnx, x, 'NTF'), -1, lanes, time, features),
      );
      const keys = onnx.node('Transpose', [times(rows, 'key')], { perm: [0, 1, 3, 2] });
      const scores = onnx.node('MatMul', [times(rows, 'query'), keys]);
      const shares = onnx.node('Softmax', [scores], { axis: 3 });
      const attended = onnx.node('MatMul', [shares, times(rows, 'value')]);
      const sums = onnx.node('Add', [rows, onnx.node('Mul', [attended, constant('gain')])]);
      return { name: reshape(onnx, swapLanesAndTime(sums), -1, time, features), order: 'NTF' };
    }
    case 'attentionPool': {
      const all: OnnxValue = { name: inOrder(onnx, x, 'NTF'), order: 'NTF' };
      const rows = layer.last === 'add' ? steps(all, range(time - 1)).name : all.name;
      const hidden = layer.hidden > 0 ? activate(onnx, dense(rows), 'tanh') : rows;
      const scores = reshape(onnx, times(hidden, 'score', layer.hidden || features), 0, 1, -1);
      let name = onnx.node('MatMul', [onnx.node('Softmax', [scores], { axis: 2 }), rows]);
      if (layer.last === 'gain') name = onnx.node('Mul', [name, constant('gain')]);
      if (layer.last !== 'none') name = onnx.node('Add', [name, steps(all, [time - 1]).name]);
      return { name, order: 'NTF' };
    }
    case 'upsample':
      return steps(
        x,
        range(layer.time).map((step) => Math.floor((step * time) / layer.time)),
      );
    case 'concat': {
      const names = inputs.map((input) => inOrder(onnx, input, x.order));
      return { name: onnx.node('Concat', names, { axis: x.order.indexOf('F') }), order: x.order };
    }
  }
}
