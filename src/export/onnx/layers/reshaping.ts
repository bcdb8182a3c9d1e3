import { inOrder, pickSteps, reshape, type OnnxLayer } from './kind.js';

const regroup: OnnxLayer<'splitChannels' | 'mergeChannels'> = ({ onnx, x, output }) => ({
  name: reshape(onnx, inOrder(onnx, x, 'NFT'), -1, output[2], output[1]),
  order: 'NFT',
});

export { regroup as mergeChannels, regroup as splitChannels };

const reshapeRows: OnnxLayer<'flatten' | 'unflatten'> = ({ onnx, x, output }) => ({
  name: reshape(onnx, inOrder(onnx, x, 'NTF'), -1, output[1], output[2]),
  order: 'NTF',
});

export { reshapeRows as flatten, reshapeRows as unflatten };

export const upsample: OnnxLayer<'upsample'> = ({ onnx, layer, x, input: [, time] }) =>
  pickSteps(onnx, x, layer.time, (step) => Math.floor((step * time) / layer.time));

export const concat: OnnxLayer<'concat'> = ({ onnx, inputs, x }) => {
  const names = inputs.map((input) => inOrder(onnx, input, x.order));
  return { name: onnx.node('Concat', names, { axis: x.order.indexOf('F') }), order: x.order };
};
