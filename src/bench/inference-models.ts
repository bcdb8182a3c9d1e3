/** Models to time. Speed does not depend on what the weights have learned. */
import { triad } from '../data/units.js';
import { withClassifier } from '../model/assemble.js';
import { buildBackbone } from '../model/backbones/index.js';
import type { ModelFile } from '../model/file.js';
import { sizeOf } from '../model/shapes.js';
import { weightsOf } from '../model/weights.js';
import { createRandom } from '../signal/random.js';

export const CHANNELS = 6;
const CLASSES = [...'abcdef'];

export function randomValues(length: number, bound = 1): Float32Array {
  const random = createRandom(length);
  return new Float32Array(length).map(() => bound * (2 * random.uniform() - 1));
}

export function timingModel(name: string, window: number): ModelFile {
  const graph = withClassifier(
    buildBackbone(name, { time: window, channels: CHANNELS }),
    CLASSES.length,
  );
  const weights = weightsOf(graph).map(({ name, shape, init }): [string, Float32Array] => [
    name,
    init.kind === 'uniform'
      ? randomValues(sizeOf(shape), init.bound)
      : new Float32Array(sizeOf(shape)).fill(init.value),
  ]);
  const channels = [...triad('acc'), ...triad('gyro')];
  const scaling = { mean: channels.map(() => 0), std: channels.map(() => 1) };
  const preprocessing = { channels, rateHz: 50, window, hop: window / 2, scaling };
  return { graph, weights: new Map(weights), preprocessing, classes: CLASSES };
}
