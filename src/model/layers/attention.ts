import { drawn, filled, stepByStep, type LayerKind } from './kind.js';

/**
 * At each step, with X the `[lanes, F]` values: X + gain softmax(X query (X key)ᵀ) X value.
 * `query`, `key` and `value` are `[F, F]`; `gain` is `[1]` and starts at 0.
 */
export interface ChannelAttention {
  kind: 'channelAttention';
}

export const channelAttention: LayerKind<ChannelAttention> = {
  shape: (_, input) => input,
  weights: (_, [, , features]) => [
    ...['query', 'key', 'value'].map((name) => drawn(name, [features, features], features)),
    filled('gain', 1, 0),
  ],
  multiplyAdds: (_, [lanes, time, features]) =>
    lanes * time * features * (3 * features + 2 * lanes),
  reach: stepByStep,
};

/**
 * A weighted sum over time, which leaves one step. The weights are the softmax of
 * tanh(h `kernel` + `bias`) `score`, with shapes `[F, hidden]`, `[hidden]` and `[hidden, 1]`; with
 * `hidden` 0, of h `score`, `[F, 1]`. `last` says what becomes of the last state: `none` gives the
 * sum alone; `add` sums the other steps and adds it; `gain` gives it plus `gain` (`[1]`, starting
 * at 0) times the sum over all steps.
 */
export interface AttentionPool {
  kind: 'attentionPool';
  hidden: number;
  last: 'none' | 'add' | 'gain';
}

export const attentionPool: LayerKind<AttentionPool> = {
  shape({ hidden, last }, [lanes, time, features], { whole }) {
    whole(hidden + 1);
    return [lanes, last === 'add' && time < 2 ? 0 : 1, features];
  },
  weights: ({ hidden, last }, [, , features]) => [
    ...(hidden > 0
      ? [drawn('kernel', [features, hidden], features), drawn('bias', [hidden], features)]
      : []),
    drawn('score', [hidden || features, 1], hidden || features),
    ...(last === 'gain' ? [filled('gain', 1, 0)] : []),
  ],
  multiplyAdds({ hidden, last }, [lanes, time, features]) {
    // The step that is added whole gets no score.
    const scored = last === 'add' ? time - 1 : time;
    return lanes * scored * (features * hidden + (hidden || features) + features);
  },
};
