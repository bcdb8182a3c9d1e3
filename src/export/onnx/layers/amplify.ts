import { activate, type OnnxLayer } from './kind.js';

export const amplify: OnnxLayer<'amplify'> = ({ onnx, layer, x }) => {
  const mean = onnx.node('ReduceMean', [x.name], { axes: [x.order.indexOf('T')] });
  const swings = onnx.node('Sub', [x.name, mean]);
  const loud = activate(onnx, onnx.node('Mul', [swings, onnx.floats([layer.gain])]), 'tanh');
  const axis = x.order.indexOf('F');
  return { name: onnx.node('Concat', [x.name, loud], { axis }), order: x.order };
};
