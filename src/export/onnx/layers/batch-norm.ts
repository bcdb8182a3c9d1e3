import { BATCH_NORM_EPSILON } from '../../../model/layers/batch-norm.js';
import { activate, inOrder, type OnnxLayer } from './kind.js';

export const batchNorm: OnnxLayer<'batchNorm'> = ({ onnx, layer, x, weight }) => {
  const constant = (name: string): string => onnx.floats(weight(name));
  const normed = onnx.node(
    'BatchNormalization',
    [inOrder(onnx, x, 'NFT'), ...['gamma', 'beta', 'mean', 'variance'].map(constant)],
    { epsilon: { float: BATCH_NORM_EPSILON } },
  );
  return { name: activate(onnx, normed, layer.activation), order: 'NFT' };
};
