import { paddingOf } from '../../../model/layers/conv.js';
import { activate, inOrder, type OnnxLayer } from './kind.js';

/** `[size, in, filters]` as `[filters, in, size]`. */
function filtersFirst(kernel: Float32Array, size: number, filters: number): Float32Array {
  const features = kernel.length / size / filters;
  return kernel.map((_, i) => {
    const [tap, rest] = [i % size, Math.floor(i / size)];
    return kernel[(tap * features + (rest % features)) * filters + Math.floor(rest / features)];
  });
}

export const conv: OnnxLayer<'conv'> = ({ onnx, layer, x, input: [, time, features], weight }) => {
  const { size, filters } = layer;
  const kernel = filtersFirst(weight('kernel'), size, filters);
  const sums = onnx.node(
    'Conv',
    [
      inOrder(onnx, x, 'NFT'),
      onnx.floats(kernel, [filters, features, size]),
      ...(layer.bias ? [onnx.floats(weight('bias'))] : []),
    ],
    { kernel_shape: [size], strides: [layer.stride], pads: paddingOf(layer, time) },
  );
  return { name: activate(onnx, sums, layer.activation), order: 'NFT' };
};
