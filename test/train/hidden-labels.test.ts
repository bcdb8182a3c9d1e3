// A label that a budget hides must not shape a model, nor must the place where it ends.
import { cutWindows } from 'imukit/io';
import { pretrain, train } from 'imukit/train';
import { expect, test } from 'vitest';
import { PRETRAINING_METHODS, METHOD_NAMES } from '../../dist/plan/methods.js';
import { createRandom } from '../../dist/signal/random.js';
import { prepared } from '../support/plans.js';
import { SMALL_DATA, SMALL_RUN } from '../support/runs.js';

const WINDOW = 25;
// A speed-up reads on past its window.
const SPEED_UP = 'resample(minSpeed=1.5,maxSpeed=2)';
const RUN = {
  ...SMALL_RUN,
  ...{ window: WINDOW, hop: WINDOW, batchSize: 8, steps: 4, modelOptions: { filters: [8] } },
  ...{ model: 'cnn', labelsPerClass: 3, augment: SPEED_UP },
};

/**
 * The budget draws by a window's place within its class. Shuffling labels only between one kept window
 * and the next leaves those places, and so the draw, as they were.
 */
function scrambled() {
  const { train: side } = prepared(SMALL_DATA, RUN).split;
  const recordings = SMALL_DATA.recordings.map((one) => ({ ...one, labels: one.labels.slice() }));
  const rowsOf = (window) => {
    const start = Math.round(side.times[window] * side.rateHz);
    return recordings[side.recordingOf[window]].labels.subarray(start, start + WINDOW);
  };
  const stretches = [[]];
  side.labels.forEach((label, window) =>
    label < 0 ? stretches.at(-1).push(window) : stretches.push([]),
  );
  const random = createRandom(1);
  for (const windows of stretches) {
    const shuffled = random.shuffle(windows.map((window) => rowsOf(window).slice()));
    windows.forEach((window, index) => rowsOf(window).set(shuffled[index]));
  }
  return { ...SMALL_DATA, recordings };
}

const SCRAMBLED = scrambled();

async function expectSameModel(run) {
  const [honest, other] = [await run(SMALL_DATA), await run(SCRAMBLED)];
  expect(Buffer.compare(other.model, honest.model)).toBe(0);
}

test('the scrambling changes many labels, and a model that sees them', async () => {
  const [before, after] = [SMALL_DATA, SCRAMBLED].map((data) => cutWindows(data, RUN).labels);
  expect(before.filter((label, window) => label !== after[window]).length).toBeGreaterThan(20);
  const seeing = (data) => train(data, { ...RUN, labelsPerClass: undefined });
  await expect(expectSameModel(seeing)).rejects.toThrow(/to be \+0/);
});

const CHANGES = {
  'dar-ffe': { augment: undefined, methodOptions: { policies: SPEED_UP } },
  cos: { methodOptions: { unlabelled: true } },
  auto: { budget: '1h', validationSubjects: ['5'] },
};

test.each([...METHOD_NAMES, 'auto'])('%s trains the same model', async (method) => {
  const pretraining = PRETRAINING_METHODS.includes(method) ? { steps: 4, batchSize: 8 } : undefined;
  await expectSameModel((data) =>
    train(data, { ...RUN, method, pretraining, novelty: true, ...CHANGES[method] }),
  );
});

test.each(PRETRAINING_METHODS)('pretrain by %s makes the same encoder', async (method) => {
  const methodOptions = method === 'multitask' ? { tasks: SPEED_UP } : undefined;
  await expectSameModel((data) =>
    pretrain(data, { ...RUN, labelsPerClass: undefined, method, methodOptions }),
  );
});
