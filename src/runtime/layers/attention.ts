import type { RuntimeLayer } from '../steps.js';

export const channelAttention: RuntimeLayer<'channelAttention'> = (call) => {
  const { x, shape, sliding, weight, steps, space, kernels } = call;
  const [lanes, , features] = shape;
  const [query, key, value] = ['query', 'key', 'value'].map((name) => steps.dense(x, weight(name)));
  const scores = space.allocate(lanes);
  const [gain] = weight('gain');
  return steps.add(shape, sliding, (y, from, count) =>
    kernels.attendAcrossLanes(
      y.at(0, from),
      x.at(0, from),
      query.at(0, from),
      key.at(0, from),
      value.at(0, from),
      scores,
      x.laneStride,
      lanes,
      count,
      features,
      gain,
    ),
  );
};

export const attentionPool: RuntimeLayer<'attentionPool'> = (call) => {
  const { layer, x, shape, weight, steps, space, kernels } = call;
  const [, time, features] = x.shape;
  const hidden = layer.hidden > 0 ? steps.dense(x, weight('kernel'), weight('bias'), 'tanh') : x;
  const scores = steps.dense(hidden, weight('score'));
  const scratch = space.allocate(time);
  const summed = layer.last === 'add' ? time - 1 : time;
  const gain = layer.last === 'gain' ? weight('gain')[0] : 1;
  return steps.eachLane(shape, undefined, (y, lane) => {
    const base = layer.last === 'none' ? 0 : x.at(lane, time - 1);
    kernels.attentionPool(
      y,
      x.at(lane, 0),
      base,
      scores.at(lane, 0),
      scratch,
      summed,
      features,
      gain,
    );
  });
};
