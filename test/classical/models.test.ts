// The forest, MiniRocket and the hybrid are models like any other.
import { gatherWindows, simulateDataset } from 'imukit';
import { cutWindows } from 'imukit/io';
import { loadModel } from 'imukit/runtime';
import { pretrain, train } from 'imukit/train';
import * as ort from 'onnxruntime-web';
import { describe, expect, test } from 'vitest';
import { CLASSICAL_NAMES } from '../../dist/classical/recipes.js';
import { selectWindows } from '../../dist/data/window-set.js';
import { encodeOnnx } from '../../dist/export/onnx.js';
import { decodeModel, encodeModel } from '../../dist/model/file.js';
import { expectClose } from '../support/numbers.js';
import { SMALL_DATA, SMALL_RUN } from '../support/runs.js';

ort.env.wasm.numThreads = 1;

const RUN = {
  ...SMALL_RUN,
  modelOptions: undefined,
  novelty: undefined,
  validationSubjects: undefined,
  hop: 64,
  steps: 4,
};
const QUICK = { ...RUN, modelOptions: { examples: 100 } };
const windows = gatherWindows(
  selectWindows(cutWindows(SMALL_DATA, { window: 64 }), [0, 9, 30, 70]),
);

describe.each(CLASSICAL_NAMES)('%s', async (name) => {
  const options = name === 'hybrid' ? QUICK : { ...RUN, model: name };
  const { model, metrics } = await train(SMALL_DATA, options);
  const loaded = await loadModel(model);

  test('learns, from the validation subjects too, and is shown beside the forest', () => {
    expect(metrics.model.name).toBe(name);
    expect(metrics.test.macroF1).toBeGreaterThan(0.8);
    expect(metrics.baseline?.model).toBe(name === 'forest' ? undefined : 'forest');
    const validated = name === 'hybrid';
    expect([
      metrics.split.train.subjects.length,
      metrics.refitted,
      'validation' in metrics,
    ]).toEqual(validated ? [4, true, true] : [5, undefined, false]);
  });

  test('is the same on two threads, whatever the test subject did', async () => {
    const recordings = SMALL_DATA.recordings.map((one) =>
      one.subject === '6' ? { ...one, samples: one.samples.map((x) => -2 * x) } : one,
    );
    const other = await train({ ...SMALL_DATA, recordings }, { ...options, threads: 2 });
    expect(Buffer.compare(other.model, model)).toBe(0);
  });

  test('answers alike in a batch, a stream, ONNX and as int8', async () => {
    const probabilities = loaded.predict(windows);
    const streamed = loaded.stream().push(windows.data);
    expectClose(
      streamed.flatMap((one) => [...one.probabilities]),
      probabilities,
      1e-6,
    );
    const session = await ort.InferenceSession.create(encodeOnnx(decodeModel(model)));
    const outputs = await session.run({ x: new ort.Tensor(windows.data, windows.shape) });
    await session.release();
    expectClose(outputs.probabilities.data, probabilities, 1e-4);
    const small = await loadModel(encodeModel(decodeModel(model), { int8: true }));
    expectClose(small.predict(windows), probabilities, 0.03);
  });
});

test('validation subjects that are named, or outside a label budget, never shape the hybrid', async () => {
  for (const more of [{ validationSubjects: ['5'] }, { labelsPerClass: 3 }]) {
    const { metrics, model } = await train(SMALL_DATA, { ...QUICK, ...more });
    const recordings = SMALL_DATA.recordings.map((one) =>
      metrics.split.validation.subjects.includes(one.subject)
        ? { ...one, samples: one.samples.map((x) => -x) }
        : one,
    );
    const other = await train({ ...SMALL_DATA, recordings }, { ...QUICK, ...more });
    expect(Buffer.compare(other.model, model)).toBe(0);
  }
});

test('the hybrid resumes to the same model', async () => {
  const stopper = new AbortController();
  let resume;
  await expect(
    train(SMALL_DATA, {
      ...QUICK,
      signal: stopper.signal,
      onProgress: ({ step }) => step === 2 && stopper.abort(),
      onCheckpoint: (bytes) => void (resume = bytes),
    }),
  ).rejects.toThrow('aborted');
  const [resumed, whole] = [
    await train(SMALL_DATA, { ...QUICK, resume }),
    await train(SMALL_DATA, QUICK),
  ];
  expect(Buffer.compare(resumed.model, whole.model)).toBe(0);
});

test('the hybrid stays under 1 MB with 60 classes', async () => {
  const data = simulateDataset({ subjects: 3, seconds: 16 });
  const recordings = data.recordings.map((one) => ({
    ...one,
    labels: one.labels.map((_, row) => Math.floor(row / 64) % 60),
  }));
  const classes = Array.from({ length: 60 }, (_, label) => `class ${label}`);
  const { model } = await train(
    { ...data, recordings, classes },
    { ...QUICK, testSubjects: ['3'] },
  );
  expect(decodeModel(model).classes).toHaveLength(60);
  expect(model.length).toBeLessThan(1e6);
});

test.each([
  [{ defaults: 1 }, 'cnn'],
  [{ modelOptions: { filters: [4] } }, 'cnn'],
  [{ method: 'deep-supervision' }, 'cnn'],
  [{ method: 'cos', model: 'hybrid', modelOptions: { examples: 100, filters: [4, 4] } }, 'hybrid'],
])('%j trains the %s', async (options, name) => {
  expect((await train(SMALL_DATA, { ...RUN, ...options })).metrics.model.name).toBe(name);
});

test('what cannot be done is refused by cause', async () => {
  const refused = (options) => expect(train(SMALL_DATA, { ...RUN, ...options })).rejects;
  await refused({ model: 'forest', method: 'simclr' }).toThrow('the model forest has none');
  await refused({ model: 'rocket', modelOptions: { trees: 3 } }).toThrow('It has dilations');
  await refused({ modelOptions: { ridge: 0, forest: 0, network: 0 } }).toThrow('above 0');
  await expect(pretrain(SMALL_DATA, { ...RUN, model: 'hybrid' })).rejects.toThrow('Only a network');
});

test('a tree that leads back to itself is refused, not followed', async () => {
  const file = decodeModel((await train(SMALL_DATA, { ...RUN, model: 'forest' })).model);
  file.weights.get('forest/trees.nodes')[2] = 0;
  expect(() => encodeModel(file)).toThrow('points nowhere');
});
