import { ACTIVATIONS, type RuntimeLayer } from '../steps.js';

export const amplify: RuntimeLayer<'amplify'> = ({ layer, x, shape, steps, space, kernels }) => {
  const [, time, features] = x.shape;
  const [mean, zeros] = [space.allocate(features), space.allocate(features)];
  const gains = space.store(new Float32Array(features).fill(layer.gain));
  const loud = steps.eachLane(x.shape, undefined, (y, lane) => {
    kernels.meanPool(mean, x.at(lane, 0), 1, time, features);
    kernels.normalize(y, x.at(lane, 0), mean, gains, zeros, time, features, ACTIVATIONS.tanh);
  });
  return steps.concat(shape, undefined, [x, loud]);
};
