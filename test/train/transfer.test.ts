import { simulateDataset } from 'imukit';
import { pretrain, train } from 'imukit/train';
import { beforeAll, expect, test } from 'vitest';
import { triad } from '../../dist/data/units.js';
import { PRESETS } from '../../dist/plan/presets.js';
import { decodeModel } from '../../dist/model/file.js';
import { SMALL_DATA, SMALL_RUN } from '../support/runs.js';

// The simulated gyroscope plays a second accelerometer.
const TWO_POSITIONS = {
  ...SMALL_DATA,
  channels: [...triad('acc', 'hip'), ...triad('acc', 'wrist')],
};
const QUICK = { ...SMALL_RUN, epochs: 1 };
const FROM = { ...QUICK, modelOptions: undefined, window: undefined };

let encoder;
beforeAll(async () => {
  encoder = await pretrain(TWO_POSITIONS, { ...QUICK, method: 'multitask', pool: 'positions' });
});

test('an encoder pooled over positions transfers to one of them', async () => {
  const { model, metrics } = await train(TWO_POSITIONS, {
    ...FROM,
    from: encoder.model,
    channels: ['wrist'],
  });
  expect(encoder.metrics.split.train.windows).toBe(2 * metrics.split.train.windows);
  const { channels, scaling } = decodeModel(model).preprocessing;
  expect(channels.map(({ name }) => name)).toEqual(['wrist_acc_x', 'wrist_acc_y', 'wrist_acc_z']);
  expect(scaling).toEqual(decodeModel(encoder.model).preprocessing.scaling);
});

test('multitask warns, and positives from other positions get twice the epochs', async () => {
  expect(encoder.metrics.warnings.join()).toMatch(/multitask can score below/);
  const tiny = {
    ...SMALL_RUN,
    modelOptions: { filters: [2] },
    window: 16,
    hop: 40,
    channels: ['hip'],
  };
  const { metrics } = await train(TWO_POSITIONS, {
    ...tiny,
    steps: 1,
    method: 'simclr',
    pool: 'positions',
  });
  expect([metrics.warnings, metrics.stages[0].epochs]).toEqual([[], 60]);
});

test('pooling within one run gives the same encoder as pretrain', async () => {
  const options = {
    ...QUICK,
    method: 'multitask',
    pool: 'positions',
    channels: ['hip'],
    freeze: true,
  };
  const { model } = await train(TWO_POSITIONS, {
    ...options,
    pretraining: { epochs: 1, batchSize: 32 },
  });
  expect(decodeModel(model).weights.get('conv2.kernel')).toEqual(
    decodeModel(encoder.model).weights.get('conv2.kernel'),
  );
});

test("another data set is converted to the encoder's rate and channels", async () => {
  const other = simulateDataset({ seed: 5, subjects: 6, seconds: 6, rateHz: 100 });
  const { metrics } = await train(other, { ...FROM, from: encoder.model, testSubjects: ['1'] });
  expect(metrics.windows).toMatchObject({
    rateHz: 50,
    length: 64,
    channels: ['acc_x', 'acc_y', 'acc_z'],
  });
});

test.each([
  [TWO_POSITIONS, {}, /Choose one position with --channels/],
  [
    { ...SMALL_DATA, channels: [...triad('mag'), ...triad('gyro')] },
    {},
    /takes acc_x\/y\/z.*offers mag/,
  ],
  [SMALL_DATA, { rateHz: 25 }, /learned motion at 50 Hz/],
  [SMALL_DATA, { window: 1 }, /cannot take 1\b/],
  [SMALL_DATA, { model: 'tpn' }, /Leave out --model/],
  [SMALL_DATA, { testSubjects: ['1'] }, /pre-trained on recordings of 1/],
])('an encoder that cannot be used says why (%#)', async (dataset, options, message) => {
  await expect(train(dataset, { ...FROM, from: encoder.model, ...options })).rejects.toThrow(
    message,
  );
});

test.each(Object.keys(PRESETS))('the preset %s makes a valid plan', async (preset) => {
  const onStart = () => Promise.reject(new Error('planned'));
  await expect(train(SMALL_DATA, { preset, backend: 'wasm', onStart })).rejects.toThrow('planned');
});
