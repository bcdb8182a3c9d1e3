/** Layers that move values and compute nothing. */
import { stepByStep, type LayerKind } from './kind.js';

/** `[1, T, C]` to `[C, T, 1]`: what follows is applied to each channel separately. */
export const splitChannels: LayerKind<{ kind: 'splitChannels' }> = {
  shape(_, [lanes, time, features], { need }) {
    need(lanes === 1, 'one lane');
    return [features, time, 1];
  },
  reach: stepByStep,
};

/** `[L, T, F]` to `[1, T, L F]`, lane by lane. */
export const mergeChannels: LayerKind<{ kind: 'mergeChannels' }> = {
  shape: (_, [lanes, time, features]) => [1, time, lanes * features],
  reach: stepByStep,
};

/** `[L, T, F]` to `[1, 1, L T F]`. */
export const flatten: LayerKind<{ kind: 'flatten' }> = {
  shape: (_, [lanes, time, features]) => [1, 1, lanes * time * features],
};

/** `[1, 1, time F]` to `[1, time, F]`. */
export const unflatten: LayerKind<{ kind: 'unflatten'; time: number }> = {
  shape(layer, [lanes, time, features], { need, whole }) {
    whole(layer.time, features / layer.time);
    need(lanes === 1 && time === 1, 'a plain vector');
    return [1, layer.time, features / layer.time];
  },
};

/** Stretches time to `time` steps: step t repeats step floor(t T / time). */
export const upsample: LayerKind<{ kind: 'upsample'; time: number }> = {
  shape({ time }, [lanes, , features], { whole }) {
    whole(time);
    return [lanes, time, features];
  },
};

/** Joins its inputs along features. */
export const concat: LayerKind<{ kind: 'concat' }> = {
  manyInputs: true,
  shape(_, [lanes, time], { inputs, need }) {
    need(
      inputs.every((shape) => shape[0] === lanes && shape[1] === time),
      'inputs with the same lanes and steps',
    );
    return [lanes, time, inputs.reduce((sum, shape) => sum + shape[2], 0)];
  },
  reach: stepByStep,
};
