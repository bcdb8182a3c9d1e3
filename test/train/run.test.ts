import { loadModel } from 'imukit/runtime';
import { crossValidate, train, trainOnAll } from 'imukit/train';
import { expect, test } from 'vitest';
import { SMALL_DATA, SMALL_RUN } from '../support/runs.js';

test.each([{}, { highpassHz: 1, lowpassHz: 8 }])(
  'a stream on the device gets the score that training reported, with %j',
  async (filter) => {
    const { model, metrics } = await train(SMALL_DATA, {
      ...SMALL_RUN,
      ...filter,
      epochs: 3,
      window: 50,
      hop: 50,
    });
    const { samples, labels } = SMALL_DATA.recordings[5];
    const confusion = SMALL_DATA.classes.map(() => SMALL_DATA.classes.map(() => 0));
    for (const { start, label } of (await loadModel(model)).stream().push(samples)) {
      confusion[labels[Math.round(start * 50)]][SMALL_DATA.classes.indexOf(label)]++;
    }
    expect(metrics.test.confusion).toEqual(confusion);
  },
);

test('a rare class gains from its weight in the loss', async () => {
  // Only the first two windows of class 1 keep their label on the training side.
  const recordings = SMALL_DATA.recordings.map((recording, person) => {
    const first = recording.labels.indexOf(1);
    const kept = (label, row) => label !== 1 || person >= 4 || row < first + 64;
    return {
      ...recording,
      labels: recording.labels.map((label, row) => (kept(label, row) ? label : -1)),
    };
  });
  const recall = async (balance) =>
    (await train({ ...SMALL_DATA, recordings }, { ...SMALL_RUN, epochs: 5, balance })).metrics.test
      .classes[1].recall;
  expect(await recall(1)).toBeGreaterThan((await recall(0)) + 0.3);
});

test('leaving one subject out tests each in turn, and trials change the seed', async () => {
  const options = { ...SMALL_RUN, testSubjects: undefined, validationSubjects: [], epochs: 1 };
  const { runs } = await crossValidate(SMALL_DATA, {
    ...options,
    folds: 'loso',
    trials: 2,
    seed: 4,
  });
  expect(runs.map(({ seed, split }) => `${seed}:${split.test.subjects}`).join(' ')).toBe(
    '4:1 4:2 4:3 4:4 4:5 4:6 5:1 5:2 5:3 5:4 5:5 5:6',
  );
});

test('training on everything uses every subject and reports no score', async () => {
  const { metrics } = await trainOnAll(SMALL_DATA, {
    ...SMALL_RUN,
    testSubjects: [],
    validationSubjects: [],
    epochs: 1,
  });
  expect(metrics.split.train.subjects).toHaveLength(6);
  expect(metrics).not.toHaveProperty('test');
});
