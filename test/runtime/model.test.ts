import { InputError, loadModel } from 'imukit/runtime';
import { expect, test } from 'vitest';
import { buildBackbone } from '../../dist/model/backbones/index.js';
import { encodeModel } from '../../dist/model/file.js';
import { LAYER_CASES } from '../support/layer-vectors.js';
import { ACC_GYRO, CLASSES, modelAround, untrainedModel } from '../support/models.js';
import { expectClose, noise } from '../support/numbers.js';

const bytes = encodeModel(untrainedModel('cnn'));
const model = await loadModel(bytes);
const batch = { data: noise(3 * 64 * 6), shape: [3, 64, 6] };

test.each(LAYER_CASES)('agrees with PyTorch on %s', async (_, { file, batch, probabilities }) => {
  expectClose((await loadModel(encodeModel(file))).predict(batch), probabilities, 1e-5);
});

test('a model describes its input, and loads from any form of bytes', async () => {
  expect(model).toMatchObject({
    classes: CLASSES,
    channels: ACC_GYRO,
    rateHz: 50,
    window: 64,
    hop: 32,
  });
  for (const form of [bytes.buffer, Buffer.from(bytes), Promise.resolve(bytes)]) {
    expect((await loadModel(form)).predict(batch)).toEqual(model.predict(batch));
  }
});

test('windows do not affect each other, and the batch is left as it was', () => {
  const all = model.predict(batch);
  const last = model.predict({ data: batch.data.subarray(2 * 64 * 6), shape: [1, 64, 6] });
  expect(last).toEqual(all.subarray(10));
  expect(batch.data).toEqual(noise(3 * 64 * 6));
  expect(model.predict({ data: new Float32Array(0), shape: [0, 64, 6] })).toHaveLength(0);
});

test('scaling keeps its precision under a large mean, as of air pressure', async () => {
  const scaled = (mean) =>
    loadModel(
      encodeModel(untrainedModel('cnn', { channels: 1, scaling: { mean: [mean], std: [0.3] } })),
    );
  const data = noise(64).map((x) => Math.round(64 * x) / 128);
  expect(
    (await scaled(101325)).predict({ data: data.map((x) => x + 101325), shape: [1, 64, 1] }),
  ).toEqual((await scaled(0)).predict({ data, shape: [1, 64, 1] }));
});

test('an int8 file gives nearly the same probabilities', async () => {
  const small = await loadModel(encodeModel(untrainedModel('cnn'), { int8: true }));
  expectClose(small.predict(batch), model.predict(batch), 0.02);
});

test.each([
  [{ shape: [3, 32, 12] }, /\[windows, 64, 6\] \(acc_x/],
  [{ shape: [4, 64, 6] }, /1152 values do not fit/],
  [{ data: [1, 2] }, /Float32Array/],
  [{ rateHz: 100 }, /100 Hz.*50 Hz/],
  [{ channels: ACC_GYRO.toReversed() }, /channels gyro_z.*takes acc_x/],
  [{ data: batch.data.with(10, NaN) }, /gyro_y of sample 1 is NaN/],
  [{ data: batch.data.map((x) => x * 3e38) }, /overflows/],
])('a wrong batch is refused, and harms no later one (%#)', (change, message) => {
  const before = model.predict(batch);
  expect(() => model.predict({ ...batch, ...change })).toThrow(message);
  expect(model.predict(batch)).toEqual(before);
});

test('a path, a damaged file and an encoder are refused', async () => {
  await expect(loadModel('model.safetensors')).rejects.toThrow('takes the bytes');
  await expect(loadModel(bytes.subarray(0, 9000))).rejects.toThrow(InputError);
  const encoder = { ...modelAround(buildBackbone('cnn', { time: 64, channels: 6 })), classes: [] };
  await expect(loadModel(encodeModel(encoder))).rejects.toThrow('--from');
});
