import { inOrder, pickSteps, type OnnxLayer } from './kind.js';

export const maxPool: OnnxLayer<'maxPool'> = ({ onnx, layer, x }) => {
  const attributes = { kernel_shape: [layer.size], strides: [layer.size] };
  return { name: onnx.node('MaxPool', [inOrder(onnx, x, 'NFT')], attributes), order: 'NFT' };
};

export const globalPool: OnnxLayer<'globalPool'> = ({ onnx, layer, x, input: [, time] }) => {
  if (layer.mode === 'last') return pickSteps(onnx, x, 1, () => time - 1);
  const type = layer.mode === 'mean' ? 'ReduceMean' : 'ReduceMax';
  return { name: onnx.node(type, [x.name], { axes: [x.order.indexOf('T')] }), order: x.order };
};
