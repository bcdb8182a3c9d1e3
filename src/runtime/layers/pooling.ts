import type { RuntimeLayer } from '../steps.js';

export const maxPool: RuntimeLayer<'maxPool'> = ({ layer, x, shape, sliding, steps, kernels }) =>
  steps.eachLane(shape, sliding, (y, lane, from, count) =>
    kernels.maxPool(y, x.at(lane, from * layer.size), count, layer.size, shape[2]),
  );

export const globalPool: RuntimeLayer<'globalPool'> = ({ layer, x, shape, steps, kernels }) => {
  const [, time, features] = x.shape;
  const pool = layer.mode === 'mean' ? kernels.meanPool : kernels.maxPool;
  // The last step is the maximum of itself.
  const size = layer.mode === 'last' ? 1 : time;
  return steps.eachLane(shape, undefined, (y, lane) =>
    pool(y, x.at(lane, time - size), 1, size, features),
  );
};
