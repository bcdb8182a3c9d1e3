import { activate, inOrder, project, type OnnxLayer } from './kind.js';

export const dense: OnnxLayer<'dense'> = ({ onnx, layer, x, input, weight }) => {
  const sums = project(onnx, inOrder(onnx, x, 'NTF'), input[2], weight('kernel'), weight('bias'));
  return { name: activate(onnx, sums, layer.activation), order: 'NTF' };
};
