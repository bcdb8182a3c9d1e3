import * as tf from '@tensorflow/tfjs';
import { pretrain, train, useBackend } from 'imukit/train';
import { describe, expect, test } from 'vitest';
import { METHODS } from '../../dist/fit/methods/index.js';
import { METHOD_NAMES, PRETRAINING_METHODS } from '../../dist/plan/methods.js';
import { decodeModel } from '../../dist/model/file.js';
import { decodeSafetensors } from '../../dist/model/safetensors.js';
import { expectClose } from '../support/numbers.js';
import { SMALL_DATA, SMALL_RUN, weightsIn } from '../support/runs.js';

await useBackend('wasm');

function optionsOf(method: string, epochs: number, more = {}) {
  const pretraining = PRETRAINING_METHODS.includes(method) ? { epochs, batchSize: 32 } : undefined;
  // Rounds of labelling are the slow part, and test/classical has more of them.
  const few = method === 'self-training' && { labelFraction: 0.5, methodOptions: { rounds: 1 } };
  return { ...SMALL_RUN, model: 'cnn', method, epochs, pretraining, ...few, ...more };
}

/** Runs until `steps` steps are done, and gives the checkpoint of that moment. */
async function stopAfter(steps: number, options) {
  const stopper = new AbortController();
  let [done, checkpoint] = [1, undefined];
  const run = train(SMALL_DATA, {
    ...options,
    signal: stopper.signal,
    onProgress: () => ++done === steps && stopper.abort(),
    onCheckpoint: (bytes) => void (checkpoint = bytes),
  });
  await expect(run).rejects.toThrow(/aborted/);
  return checkpoint;
}

test('the methods that are listed as pre-training are those with a pretext task', () => {
  expect(METHOD_NAMES.filter((name) => METHODS[name].pretext)).toEqual(PRETRAINING_METHODS);
});

describe.each(METHOD_NAMES)('%s', (method) => {
  test('learns the simulated activities, and leaves no tensor behind', async () => {
    const before = tf.memory().numTensors;
    const epochs = method === 'self-training' ? 15 : 12;
    const { metrics } = await train(SMALL_DATA, optionsOf(method, epochs, { learningRate: 0.01 }));
    expect(metrics.test.accuracy).toBeGreaterThan(0.8); // chance is a fifth
    expect(tf.memory().numTensors).toBe(before);
  });

  test("ignores the test subject's data", async () => {
    const recordings = SMALL_DATA.recordings.map((recording) =>
      recording.subject === '6'
        ? {
            ...recording,
            samples: recording.samples.slice(600).map((value) => 3 * value + 1),
            labels: recording.labels.slice(100).map((label) => (label + 1) % 6),
          }
        : recording,
    );
    const changed = {
      ...SMALL_DATA,
      classes: [...SMALL_DATA.classes, 'new'],
      recordings: [recordings[5], ...recordings.slice(0, 5)],
    };
    const options = optionsOf(method, 1, { labelFraction: 0.5, novelty: true });
    const [first, second] = [await train(SMALL_DATA, options), await train(changed, options)];
    expect(second.metrics.test.windows).not.toBe(first.metrics.test.windows);
    expect(Buffer.compare(second.model, first.model)).toBe(0);
  });

  test('resumes to the same weights from the middle of an epoch of any stage', async () => {
    const options = optionsOf(method, 2);
    const whole = await train(SMALL_DATA, options);
    const steps = whole.metrics.stages.reduce((sum, stage) => sum + stage.steps, 0);
    for (const stop of [3, steps - 3]) {
      const resumed = await train(SMALL_DATA, {
        ...options,
        resume: await stopAfter(stop, options),
      });
      expect(Buffer.compare(resumed.model, whole.model)).toBe(0);
      expect(resumed.metrics.stages.map(({ history }) => history)).toEqual(
        whole.metrics.stages.map(({ history }) => history),
      );
    }
  });
});

// Chance is a half for multitask, and about 3% for the others. Version 2 teaches that neighbours are
// alike, so it tells a window from them less well.
test.each([
  ['simclr', 1, 'twin', 0.5],
  ['moco', 1, 'key', 0.2],
  ['multitask', 1, 'rotate', 0.8],
  ['cpc', 1, '1 ahead', 0.5],
  ['simclr', 2, 'twin', 0.12],
  ['moco', 2, 'key', 0.12],
  ['multitask', 2, 'negate', 0.8],
  ['cpc', 2, '1 ahead', 0.08],
])('%s of version %i learns its task with no labels', async (method, defaults, task, least) => {
  const recordings = SMALL_DATA.recordings.map((recording) => ({
    ...recording,
    labels: undefined,
  }));
  const options = { ...SMALL_RUN, model: 'cnn', method, defaults, epochs: 20, learningRate: 0.01 };
  const { metrics } = await pretrain({ ...SMALL_DATA, classes: [], recordings }, options);
  const { history } = metrics.stages[0];
  expect(history.at(-1).validation.tasks[task]).toBeGreaterThan(least);
  expect(history.at(-1).loss).toBeLessThan((defaults === 1 ? 0.8 : 0.95) * history[0].loss);
  expect(metrics.split.train.subjects).toEqual(['1', '2', '3', '4']);
});

test('self-training of version 1 resumes a round with the labels that it began with', async () => {
  // So few labels and so high a rate that the network changes its mind within a round.
  const options = optionsOf('self-training', 2, {
    ...{ labelFraction: undefined, labelsPerClass: 1, learningRate: 0.05, steps: 8, average: true },
    methodOptions: { members: 2, rounds: 2 },
    defaults: 1,
  });
  const { model } = await train(SMALL_DATA, options);
  for (const stop of [16, 22, 28, 32]) {
    const resume = await stopAfter(stop, options);
    expect(Buffer.compare((await train(SMALL_DATA, { ...options, resume })).model, model)).toBe(0);
  }
});

test("MoCo's key network follows with momentum, and its queue takes keys first in, first out", async () => {
  const options = optionsOf('moco', 2, {
    methodOptions: { momentum: 0.9, queueSize: 100, projection: [8] },
  });
  const stateAfter = async (steps) => {
    const { tensors } = decodeSafetensors(await stopAfter(steps, options), '');
    return (name) => tensors.get(name).data;
  };
  const [before, after] = [await stateAfter(4), await stateAfter(5)];
  for (const name of [
    'encoder/conv1.kernel',
    'encoder/batchNorm1.mean',
    'projection/projection1.bias',
  ]) {
    const expected = before(`key-${name}`).map((key, i) => 0.9 * key + 0.1 * after(name)[i]);
    expectClose(after(`key-${name}`), expected, 1e-7, name);
    expect(after(`key-${name}`)).not.toEqual(before(`key-${name}`));
  }
  expect(after('queue').slice(32 * 8)).toEqual(before('queue').slice(0, 68 * 8));
  expect(after('queue').slice(0, 8)).not.toEqual(before('queue').slice(0, 8));
  expect(Math.hypot(...after('queue').slice(0, 8))).toBeCloseTo(1, 5);
});

test('a frozen encoder keeps its weights and batch-norm statistics, and a fine-tuned one moves them all', async () => {
  const encoder = await pretrain(SMALL_DATA, { ...SMALL_RUN, epochs: 1 });
  const options = { ...SMALL_RUN, modelOptions: undefined, epochs: 1, from: encoder.model };
  const frozen = weightsIn(
    (await train(SMALL_DATA, { ...options, freeze: true, hiddenUnits: 8 })).model,
  );
  const tuned = weightsIn((await train(SMALL_DATA, options)).model);
  const pretrained = Object.entries(weightsIn(encoder.model));
  expect(pretrained.map(([name]) => name)).toContain('batchNorm2.variance');
  for (const [name, values] of pretrained) {
    expect(frozen[name]).toEqual(values);
    expect(tuned[name]).not.toEqual(values);
  }
});

test('fine-tuning first moves only the classifier, for at most a third of its steps', async () => {
  const encoder = await pretrain(SMALL_DATA, { ...SMALL_RUN, epochs: 1 });
  const start = weightsIn(encoder.model)['conv1.kernel'];
  const movedAfter = async (stop, more) => {
    const options = { ...SMALL_RUN, modelOptions: undefined, steps: 12, from: encoder.model };
    const { tensors } = decodeSafetensors(await stopAfter(stop, { ...options, ...more }), '');
    return tensors.get('encoder/conv1.kernel').data.some((value, i) => value !== start[i]);
  };
  expect([await movedAfter(4), await movedAfter(5)]).toEqual([false, true]);
  expect(await movedAfter(3, { probeSteps: 2 })).toBe(true);
});

test('early stopping waits for the end of the probe', async () => {
  const { metrics } = await train(SMALL_DATA, {
    ...optionsOf('simclr', 1, { labelsPerClass: 2, steps: 60, patience: 1, checkEpochs: 1 }),
    schedule: 'constant',
  });
  expect(metrics.stages[1].keptEpoch).toBeGreaterThan(20);
});

test('checkEpochs sets how often the validation subjects are checked', async () => {
  const { metrics } = await train(SMALL_DATA, optionsOf('supervised', 5, { checkEpochs: 2 }));
  expect(metrics.stages[0].history.map(({ epoch }) => epoch)).toEqual([2, 4, 5]);
});

test("dar-ffe's last stage moves only the new classifier", async () => {
  const run = async (classifierEpochs) =>
    weightsIn(
      (await train(SMALL_DATA, optionsOf('dar-ffe', 1, { methodOptions: { classifierEpochs } })))
        .model,
    );
  const [short, long] = [await run(1), await run(2)];
  const moved = Object.keys(short).filter((name) => String(short[name]) !== String(long[name]));
  expect(moved).toEqual(['classifier1.kernel', 'classifier1.bias']);
  expect(short['member1/conv1.kernel']).not.toEqual(short['member2/conv1.kernel']);
});

test.each([
  ['dar-ffe', { policies: 'rotate,octaveMix' }],
  ['dar-ffe', { joint: true, policies: ['rotate', 'mixup', 'ricap'] }],
  ['supervised', { copies: 2 }],
  ['supervised', { originals: true }],
  ['cos', { depths: 'last' }],
  ['simclr', { views: ['jitter', 'rotate'] }],
])('%s learns with %j', async (method, methodOptions) => {
  const { metrics } = await train(
    SMALL_DATA,
    optionsOf(method, 8, { methodOptions, learningRate: 0.01 }),
  );
  expect(metrics.test.accuracy).toBeGreaterThan(0.7);
});

test('semi-supervised CoS reads the unlabelled windows', async () => {
  const run = async (unlabelled) =>
    (
      await train(
        SMALL_DATA,
        optionsOf('cos', 2, { labelsPerClass: 3, methodOptions: { unlabelled } }),
      )
    ).model;
  expect(Buffer.compare(await run(true), await run(false))).not.toBe(0);
});

test.each([
  'cos-cnn',
  'lstm',
  'deepconvlstm',
  'deepconvlstm-attention',
  'cae',
  'attend-discriminate',
])('CoS on %s saves a model of the plain one’s shape', async (model) => {
  const options = {
    ...SMALL_RUN,
    model,
    modelOptions: undefined,
    labelsPerClass: 1,
    batchSize: 4,
    epochs: 1,
    validationSubjects: [],
    hop: 600,
  };
  const [plain, cos] = [
    await train(SMALL_DATA, options),
    await train(SMALL_DATA, { ...options, method: 'cos' }),
  ];
  expect(decodeModel(cos.model).graph).toEqual(decodeModel(plain.model).graph);
  expect(cos.model.length).toBe(plain.model.length);
  expect(Buffer.compare(cos.model, plain.model)).not.toBe(0);
});

test('early stopping keeps the weights of the best check, also across a resume', async () => {
  const options = optionsOf('supervised', 400, {
    patience: 1,
    learningRate: 0.05,
    schedule: 'constant',
  });
  const { metrics, model } = await train(SMALL_DATA, options);
  const [{ history, keptEpoch, epochs, steps }] = metrics.stages;
  expect(epochs).toBeLessThan(400);
  expect(keptEpoch).toBe(history.at(-2).epoch);
  const shorter = await train(SMALL_DATA, { ...options, patience: undefined, epochs: keptEpoch });
  expect(weightsIn(model)).toEqual(weightsIn(shorter.model));
  const resumed = await train(SMALL_DATA, {
    ...options,
    resume: await stopAfter(steps - 2, options),
  });
  expect(Buffer.compare(resumed.model, model)).toBe(0);
});

test('threads and workers do not change the weights', async () => {
  const options = { ...SMALL_RUN, model: 'cnn', modelOptions: undefined, epochs: 1 };
  const one = await train(SMALL_DATA, options);
  const many = await train(SMALL_DATA, { ...options, threads: 3, workers: 2 });
  expect(many.metrics.backend).toBe('wasm on 3 threads');
  expect(Buffer.compare(many.model, one.model)).toBe(0);
});

test('a loss that is not finite stops the run with the step and a likely cause', async () => {
  const options = optionsOf('supervised', 5, { optimizer: 'sgd', learningRate: 1e30 });
  await expect(train(SMALL_DATA, options)).rejects.toThrow(
    /loss became .* at step \d+ .*learning rate/,
  );
});

test('tensors and wasm memory stay flat over thousands of steps', async () => {
  const seen = new Set();
  const onProgress = ({ step }) => {
    if (step % 500 === 0) seen.add(`${tf.memory().numTensors} ${tf.backend().wasm.HEAPU8.length}`);
  };
  const { metrics } = await train(
    SMALL_DATA,
    optionsOf('supervised', 2500, { labelsPerClass: 1, onProgress }),
  );
  expect(metrics.stages[0].steps).toBe(2500);
  expect(seen.size).toBe(1);
});

test('averaging keeps the mean of the last fifth of the steps, also across a resume', async () => {
  const options = optionsOf('supervised', undefined, {
    schedule: 'constant',
    steps: 10,
    average: true,
  });
  const plain = async (steps) =>
    weightsIn((await train(SMALL_DATA, { ...options, steps, average: false })).model);
  const [ninth, tenth, { model }] = [
    await plain(9),
    await plain(10),
    await train(SMALL_DATA, options),
  ];
  for (const [name, values] of Object.entries(weightsIn(model))) {
    expectClose(
      values,
      ninth[name].map((value, i) => (value + tenth[name][i]) / 2),
      1e-6,
      name,
    );
    expect(values).not.toEqual(tenth[name]);
  }
  const resumed = await train(SMALL_DATA, { ...options, resume: await stopAfter(9, options) });
  expect(Buffer.compare(resumed.model, model)).toBe(0);
});
