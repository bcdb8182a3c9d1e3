import type { RuntimeLayer } from '../steps.js';

const recurrent: RuntimeLayer<'lstm' | 'gru'> = (call) => {
  const { layer, x, shape, weight, steps, space, kernels } = call;
  const [, time, units] = shape;
  const gates = steps.dense(x, weight('kernel'), weight('bias'));
  const matrix = space.storeMatrix(weight('recurrent'), gates.shape[2]);
  const scratch = space.allocate(5 * units);
  if (layer.kind === 'lstm') {
    return steps.eachLane(shape, undefined, (y, lane) =>
      kernels.lstm(y, gates.at(lane, 0), matrix, scratch, time, units),
    );
  }
  const bias = space.store(weight('recurrentBias'));
  return steps.eachLane(shape, undefined, (y, lane) =>
    kernels.gru(y, gates.at(lane, 0), matrix, bias, scratch, time, units),
  );
};

export { recurrent as gru, recurrent as lstm };
