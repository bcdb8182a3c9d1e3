import { loadModel } from 'imukit/runtime';
import * as ort from 'onnxruntime-web';
import { expect, test } from 'vitest';
import { encodeOnnx } from '../../dist/export/onnx.js';
import { encodeModel } from '../../dist/model/file.js';
import { LAYER_CASES } from '../support/layer-vectors.js';
import { EVERY_NETWORK, untrainedModel } from '../support/models.js';
import { expectClose, noise } from '../support/numbers.js';

ort.env.wasm.numThreads = 1;

async function runOnnx(file, { data, shape }) {
  const session = await ort.InferenceSession.create(encodeOnnx(file));
  expect([session.inputNames, session.outputNames]).toEqual([['x'], ['probabilities']]);
  const { probabilities } = await session.run({ x: new ort.Tensor(data, shape) });
  await session.release();
  expect(probabilities.dims).toEqual([shape[0], file.classes.length]);
  return probabilities.data;
}

async function expectAgreement(file) {
  const [, time, channels] = file.graph.input;
  const batch = { data: noise(3 * time * channels).map((x) => 3 * x), shape: [3, time, channels] };
  const ours = (await loadModel(encodeModel(file))).predict(batch);
  // The windows must differ to the network, or any two engines would agree.
  expect(Math.max(...ours.subarray(0, 5).map((p, i) => Math.abs(p - ours[5 + i])))).toBeGreaterThan(
    1e-4,
  );
  expectClose(await runOnnx(file, batch), ours, 1e-5);
}

test.each(LAYER_CASES)(
  'onnxruntime agrees with PyTorch on %s',
  async (_, { file, batch, probabilities }) => {
    expectClose(await runOnnx(file, batch), probabilities, 1e-5);
  },
);

test.each(EVERY_NETWORK)('onnxruntime agrees with the runtime on %s', async (name) => {
  await expectAgreement(untrainedModel(name, { time: 67 }));
});

test('the filter is inside the graph', async () => {
  const filter = { description: 'a high-pass', sections: [[0.8, -1.6, 0.8, 1, -1.56, 0.64]] };
  await expectAgreement(untrainedModel('cnn', { filter }));
});
