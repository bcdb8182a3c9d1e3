import { train } from 'imukit/train';
import { expect, test } from 'vitest';
import { kerasWeights } from '../../dist/fit/keras-weights.js';
import { buildBackbone } from '../../dist/model/backbones/index.js';
import { decodeModel } from '../../dist/model/file.js';
import { resolvePlan } from '../../dist/plan/resolve.js';
import { SMALL_DATA, SMALL_RUN, weightsIn } from '../support/runs.js';

const requestOf = (given) => resolvePlan({ given }).request;

test("Keras's first weights: Glorot kernels, orthogonal recurrence and an open forget gate", () => {
  const graph = buildBackbone('deepconvlstm', { time: 32, channels: 6 }, { units: 8 });
  const weights = kerasWeights(graph, 1);
  for (const [name, fans] of [
    ['conv1.kernel', 5 * (6 + 128)],
    ['lstm1.kernel', 128 + 32],
  ]) {
    const largest = Math.max(...weights.get(name).map(Math.abs));
    expect(largest / Math.sqrt(6 / fans)).toBeCloseTo(1, 2);
  }
  expect(new Set(weights.get('conv2.bias'))).toEqual(new Set([0]));
  expect([...weights.get('lstm1.bias')]).toEqual([0, 1, 0, 0].flatMap((x) => Array(8).fill(x)));
  const rowAt = (row) => weights.get('lstm2.recurrent').subarray(32 * row, 32 * (row + 1));
  for (let a = 0; a < 8; a++) {
    for (let b = 0; b < 8; b++) {
      const dot = rowAt(a).reduce((sum, value, i) => sum + value * rowAt(b)[i], 0);
      expect(dot).toBeCloseTo(Number(a === b), 5);
    }
  }
});

test("the preset wang takes a share of all windows, in g, from Keras's weights", async () => {
  const { model, metrics } = await train(SMALL_DATA, {
    ...{ ...SMALL_RUN, testSubjects: undefined, validationSubjects: undefined, model: 'tpn' },
    ...{ modelOptions: undefined, preset: 'wang', split: 'random-windows', labelFraction: 0.2 },
    ...{ batchSize: 8, steps: 1, learningRate: 1e-9 },
  });
  const { train: taught, validation, test: tested } = metrics.split;
  const all = taught.windows + validation.windows + tested.windows;
  expect(Math.abs(taught.labelled - 0.2 * all)).toBeLessThan(3); // each class rounds
  expect(decodeModel(model).preprocessing.scaling).toEqual({
    mean: [0, 0, 0, 0, 0, 0],
    std: [9.80665, 9.80665, 9.80665, 1, 1, 1],
  });
  expect(Math.max(...weightsIn(model)['conv1.bias'].map(Math.abs))).toBeLessThan(1e-6);
});

test.each(['wang-simclr', 'wang-moco', 'cheng', 'hasegawa', 'qian-multitask', 'qian-cpc'])(
  "the preset %s keeps its paper's views and fine-tuning",
  (preset) => {
    const { methodOptions, probeSteps } = requestOf({ preset });
    const { raw, neighbourSeconds = 0, perSubject = 1 } = methodOptions;
    expect([raw, neighbourSeconds, perSubject, probeSteps]).toEqual([true, 0, 1, 0]);
  },
);

test("a preset gives another method its paper's settings too", () => {
  expect(requestOf({ preset: 'wang-simclr', method: 'moco' }).methodOptions.raw).toBe(true);
  expect(requestOf({ preset: 'cheng', method: 'deep-supervision' }).methodOptions.alpha).toBe(1);
});

test('with a split by subjects, the share of labels is of the training side alone', async () => {
  const options = { ...SMALL_RUN, model: 'cnn', steps: 1, labelFraction: 0.2 };
  const { model } = await train(SMALL_DATA, options);
  const ofAll = await train(SMALL_DATA, { ...options, fractionOf: 'all' });
  expect(Buffer.compare(ofAll.model, model)).toBe(0);
});
