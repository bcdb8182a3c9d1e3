import type { RuntimeLayer } from '../steps.js';

export const rocket: RuntimeLayer<'rocket'> = ({
  layer,
  x,
  shape,
  weight,
  steps,
  space,
  kernels,
}) => {
  const [, time, count] = x.shape;
  const [dilations, series, biases] = [layer.dilations, weight('series'), weight('biases')].map(
    (values) => space.store(values),
  );
  const scratch = space.allocate(kernels.rocketScratch(time, count));
  return steps.eachLane(shape, undefined, (y) =>
    kernels.rocket(
      y,
      x.at(0, 0),
      scratch,
      dilations,
      series,
      biases,
      time,
      count,
      layer.dilations.length,
    ),
  );
};
