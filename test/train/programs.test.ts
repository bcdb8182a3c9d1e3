// Training from a program: arrays in, a transform of one's own, and a loaded model out.
import { compose, createDataset, defineTransform, jitter } from 'imukit';
import { evaluate } from 'imukit/evaluate';
import { isCrossValidation, isScored } from 'imukit/runs';
import { loadModel } from 'imukit/runtime';
import { crossValidate, pretrain, train, trainOnAll } from 'imukit/train';
import { expect, test } from 'vitest';
import { SMALL_DATA, SMALL_RUN } from '../support/runs.js';

const RUN = { ...SMALL_RUN, steps: 3 };
const { model, metrics } = await train(SMALL_DATA, { ...RUN, augment: 'jitter' });

test('a data set made from arrays trains the same model', async () => {
  const recordings = SMALL_DATA.recordings.map(({ samples, labels, subject }) => ({
    ...{ subject, samples: [...samples] },
    labels: Array.from(labels, (label) => SMALL_DATA.classes[label]),
  }));
  const dataset = createDataset({ channels: ['acc', 'gyro'], rateHz: 50, recordings });
  expect(Buffer.compare((await train(dataset, { ...RUN, augment: 'jitter' })).model, model)).toBe(
    0,
  );
});

test('arrays may be rows, with times, one label or gaps in the labels', () => {
  const samples = [
    [1, 2],
    [3, 4],
  ];
  const { channels, classes, recordings } = createDataset({
    ...{ channels: ['wrist_acc_z', 'pressure'], rateHz: 10 },
    recordings: [
      { samples, labels: 'Walk', times: [7, 7.125] },
      { samples, labels: [null, 'sit'] },
    ],
  });
  expect(channels).toEqual([
    { name: 'wrist_acc_z', sensor: 'acc', axis: 'z', position: 'wrist', unit: 'm/s²' },
    { name: 'pressure', sensor: 'other' },
  ]);
  expect(classes).toEqual(['sit', 'Walk']);
  expect(recordings.map(({ labels }) => [...labels])).toEqual([
    [1, 1],
    [-1, 0],
  ]);
  expect([[...recordings[0].samples], [...recordings[0].times]]).toEqual([
    [1, 2, 3, 4],
    [0, 0.125],
  ]);
});

test.each([
  [{ samples: [1, 2, 3] }, /recordings\[0\]: samples must be rows of 2/],
  [{ samples: [[1], [2, 3, 4]] }, /rows of 2/],
  [{ samples: [1, 2, NaN, 4] }, /row 1 must be a number, not NaN/],
  [{ labels: ['a'] }, /labels must be one name or a list of 2/],
  [{ times: [1, 1] }, /increasing/],
  [{ times: [0, 100] }, /in seconds/],
  [{ label: 'walk' }, /each field must be one of .*, not "label"/],
])('arrays with %j are refused', (change, message) => {
  const recordings = [{ samples: [1, 2, 3, 4], ...change }];
  expect(() => createDataset({ channels: ['a', 'b'], rateHz: 10, recordings })).toThrow(message);
});

test('a transform trains what its SPEC does', async () => {
  expect(
    Buffer.compare((await train(SMALL_DATA, { ...RUN, augment: jitter() })).model, model),
  ).toBe(0);
  await expect(train(SMALL_DATA, { ...RUN, augment: jitter })).rejects.toThrow(/with its brackets/);
});

test("one's own transform is trained with, by a network, fixed features and a pretext task", async () => {
  let windows = 0;
  const silence = defineTransform({
    name: 'silence',
    apply(window) {
      windows++;
      window.fill(0, 0, 60);
    },
  });
  const augment = compose([jitter(), silence()]);
  const own = await train(SMALL_DATA, { ...RUN, augment });
  expect(own.metrics.plan.augment).toEqual({ value: 'jitter,silence', from: 'given' });
  expect(Buffer.compare(own.model, model)).not.toBe(0);
  for (const run of [
    () =>
      trainOnAll(SMALL_DATA, {
        augment,
        model: 'forest',
        modelOptions: { trees: 2 },
        hop: 500,
        novelty: false,
      }),
    () => pretrain(SMALL_DATA, { ...RUN, augment, method: 'multitask', batchSize: 4 }),
  ]) {
    windows = 0;
    await run();
    expect(windows).toBeGreaterThan(20);
  }
  const twin = defineTransform({ name: 'silence', apply() {} });
  await expect(train(SMALL_DATA, { augment: compose([silence(), twin()]) })).rejects.toThrow(
    /all different/,
  );
});

test('evaluate takes a loaded model', async () => {
  const { confusion } = await evaluate(await loadModel(model), SMALL_DATA, { testSubjects: ['6'] });
  expect(confusion).toEqual(metrics.test.confusion);
});

test('the three results of a run can be told apart', async () => {
  const results = [
    metrics,
    await crossValidate(SMALL_DATA, { ...RUN, augment: jitter() }),
    (await trainOnAll(SMALL_DATA, { ...RUN, testSubjects: [] })).metrics,
  ];
  expect(results.map(isScored)).toEqual([true, false, false]);
  expect(results.map(isCrossValidation)).toEqual([false, true, false]);
});
