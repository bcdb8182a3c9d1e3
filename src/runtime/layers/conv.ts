import { paddingOf } from '../../model/layers/conv.js';
import { ACTIVATIONS, type RuntimeLayer } from '../steps.js';

export const conv: RuntimeLayer<'conv'> = ({ layer, x, shape, sliding, weight, steps, space }) => {
  const { size, stride, filters } = layer;
  const [, time, features] = x.shape;
  const [before] = paddingOf(layer, time);
  const kernel = space.storeMatrix(weight('kernel'), filters);
  const bias = layer.bias ? space.store(weight('bias')) : space.allocate(filters);
  const activation = ACTIVATIONS[layer.activation ?? 'none'];
  const [step, depth] = [stride * features, size * features];
  return steps.eachLane(shape, sliding, (y, lane, from, count) => {
    const first = x.at(lane, from * stride - before);
    space.kernels.project(y, first, step, kernel, bias, count, depth, filters, activation);
  });
};
