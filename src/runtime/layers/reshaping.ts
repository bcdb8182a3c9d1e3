import type { RuntimeLayer } from '../steps.js';

export const splitChannels: RuntimeLayer<'splitChannels'> = ({
  x,
  shape,
  sliding,
  steps,
  kernels,
}) =>
  steps.eachLane(shape, sliding, (y, lane, from, count) =>
    kernels.copyRows(y, 1, x.at(0, from) + 4 * lane, x.shape[2], count, 1),
  );

export const mergeChannels: RuntimeLayer<'mergeChannels'> = ({
  x,
  shape,
  sliding,
  steps,
  kernels,
}) => {
  const [lanes, , width] = x.shape;
  return steps.eachLane(shape, sliding, (y, _, from, count) => {
    for (let lane = 0; lane < lanes; lane++) {
      kernels.copyRows(y + 4 * lane * width, shape[2], x.at(lane, from), width, count, width);
    }
  });
};

const reshape: RuntimeLayer<'flatten' | 'unflatten'> = ({ x, shape, steps, kernels }) => {
  const [lanes, time, features] = x.shape;
  return steps.eachLane(shape, undefined, (y) =>
    kernels.copyRows(y, time * features, x.at(0, 0), x.laneStride, lanes, time * features),
  );
};

export { reshape as flatten, reshape as unflatten };

export const upsample: RuntimeLayer<'upsample'> = ({ layer, x, shape, steps, kernels }) => {
  const [, time, features] = x.shape;
  return steps.eachLane(shape, undefined, (y, lane) => {
    for (let step = 0; step < layer.time; step++) {
      const source = x.at(lane, Math.floor((step * time) / layer.time));
      kernels.copyRows(y + 4 * step * features, 0, source, 0, 1, features);
    }
  });
};

export const concat: RuntimeLayer<'concat'> = ({ inputs, shape, sliding, steps }) =>
  steps.concat(shape, sliding, inputs);
