import { joinBackbones, withClassifier } from '../../dist/model/assemble.js';
import { BACKBONE_NAMES, buildBackbone } from '../../dist/model/backbones/index.js';
import { sizeOf } from '../../dist/model/shapes.js';
import { weightsOf } from '../../dist/model/weights.js';
import { noise } from './numbers.js';

export const CLASSES = ['sit', 'walk', 'run', 'stairs', 'cycle'];

export const ACC_GYRO = ['acc', 'gyro'].flatMap((sensor) =>
  ['x', 'y', 'z'].map((axis) => ({
    name: `${sensor}_${axis}`,
    sensor,
    axis,
    unit: sensor === 'acc' ? 'm/s²' : 'rad/s',
  })),
);

/** Unlike a new network's: no gain is 0, no norm is idle, and the signal does not fade with depth. */
export function livelyWeights(graph, seed = 0) {
  return new Map(
    weightsOf(graph).map(({ name, shape, init }, index) => {
      const values = noise(sizeOf(shape), 1000 * seed + index);
      if (init.kind === 'uniform') return [name, values.map((value) => 2.2 * init.bound * value)];
      const centre = name.endsWith('.gain') ? 0.7 : init.value;
      return [name, values.map((value) => centre + 0.3 * value)];
    }),
  );
}

/** A model file's contents around any graph that gives one logit for each of `CLASSES`. */
export function modelAround(graph, preprocessing = {}) {
  const channels = ACC_GYRO.slice(0, graph.input[2]);
  const scaling = {
    mean: channels.map((_, index) => 0.1 * index - 0.2),
    std: channels.map((_, index) => 0.5 + 0.1 * index),
  };
  return {
    graph,
    weights: livelyWeights(graph),
    preprocessing: {
      channels,
      rateHz: 50,
      window: graph.input[1],
      hop: 32,
      scaling,
      ...preprocessing,
    },
    classes: CLASSES,
  };
}

export const EVERY_NETWORK = [...BACKBONE_NAMES, 'ensemble'];

export function untrainedModel(name, { time = 64, channels = 6, options = {}, ...more } = {}) {
  const build = (member) => buildBackbone(member, { time, channels }, options);
  const backbone =
    name === 'ensemble' ? joinBackbones(['cnn', 'tpn', 'tinyhar'].map(build)) : build(name);
  return modelAround(withClassifier(backbone, CLASSES.length), more);
}
