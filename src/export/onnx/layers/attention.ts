import {
  activate,
  inOrder,
  pickSteps,
  project,
  reshape,
  type OnnxLayer,
  type OnnxValue,
} from './kind.js';

export const channelAttention: OnnxLayer<'channelAttention'> = ({ onnx, x, input, weight }) => {
  const [lanes, time, features] = input;
  const swapLanesAndTime = (name: string): string =>
    onnx.node('Transpose', [name], { perm: [0, 2, 1, 3] });
  const rows = swapLanesAndTime(reshape(onnx, inOrder(onnx, x, 'NTF'), -1, lanes, time, features));
  const times = (name: string): string => project(onnx, rows, features, weight(name));
  const keys = onnx.node('Transpose', [times('key')], { perm: [0, 1, 3, 2] });
  const scores = onnx.node('MatMul', [times('query'), keys]);
  const shares = onnx.node('Softmax', [scores], { axis: 3 });
  const attended = onnx.node('MatMul', [shares, times('value')]);
  const sums = onnx.node('Add', [rows, onnx.node('Mul', [attended, onnx.floats(weight('gain'))])]);
  return { name: reshape(onnx, swapLanesAndTime(sums), -1, time, features), order: 'NTF' };
};

export const attentionPool: OnnxLayer<'attentionPool'> = ({ onnx, layer, x, input, weight }) => {
  const [, time, features] = input;
  const all: OnnxValue = { name: inOrder(onnx, x, 'NTF'), order: 'NTF' };
  const rows =
    layer.last === 'add' ? pickSteps(onnx, all, time - 1, (step) => step).name : all.name;
  const hidden =
    layer.hidden > 0
      ? activate(onnx, project(onnx, rows, features, weight('kernel'), weight('bias')), 'tanh')
      : rows;
  const scores = reshape(
    onnx,
    project(onnx, hidden, layer.hidden || features, weight('score')),
    0,
    1,
    -1,
  );
  let name = onnx.node('MatMul', [onnx.node('Softmax', [scores], { axis: 2 }), rows]);
  if (layer.last === 'gain') name = onnx.node('Mul', [name, onnx.floats(weight('gain'))]);
  if (layer.last !== 'none')
    name = onnx.node('Add', [name, pickSteps(onnx, all, 1, () => time - 1).name]);
  return { name, order: 'NTF' };
};
