import { inOrder, reshape, type OnnxLayer } from './kind.js';

export const radial: OnnxLayer<'radial'> = ({ onnx, layer, x, input: [, , width], weight }) => {
  const centres = onnx.floats(weight('centres'), [layer.units, width]);
  const differences = onnx.node('Sub', [inOrder(onnx, x, 'NTF'), centres]);
  const means = onnx.node('ReduceMean', [onnx.node('Mul', [differences, differences])], {
    axes: [2],
  });
  const values = onnx.node('Exp', [onnx.node('Mul', [means, onnx.floats([-width])])]);
  return { name: reshape(onnx, values, -1, 1, layer.units), order: 'NTF' };
};
