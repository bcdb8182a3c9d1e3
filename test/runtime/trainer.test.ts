import * as tf from '@tensorflow/tfjs';
import { loadModel } from 'imukit/runtime';
import { useBackend } from 'imukit/train';
import { test } from 'vitest';
import { encodeModel } from '../../dist/model/file.js';
import { Network } from '../../dist/fit/network.js';
import { EVERY_NETWORK, untrainedModel } from '../support/models.js';
import { expectClose, noise } from '../support/numbers.js';

await useBackend('wasm', { threads: 1 });

test.each(EVERY_NETWORK)('the runtime matches the trainer to 1e-4 on %s', async (name) => {
  const file = untrainedModel(name, { time: 128 });
  const batch = { data: noise(2 * 128 * 6).map((x) => 3 * x), shape: [2, 128, 6] };
  const { mean, std } = file.preprocessing.scaling;
  const network = new Network(file.graph, file.weights);
  const expected = tf.tidy(() => {
    const scaled = tf.tensor(batch.data, batch.shape).sub(mean).div(std);
    return network.run(scaled).reshape([2, -1]).softmax().dataSync();
  });
  network.dispose();
  const actual = (await loadModel(encodeModel(file))).predict(batch);
  expectClose(actual, expected, 1e-4, 'probabilities');
  // Probabilities near 0 would hide a difference that their logarithms show.
  expectClose(actual.map(Math.log), expected.map(Math.log), 1e-5, 'logarithms');
});
