// A config, sweep or checkpoint of version 1 keeps the defaults that it had: `cnn`, and self-training by the network.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gatherWindows } from 'imukit';
import { cutWindows, readData } from 'imukit/io';
import { readConfig, readSweep, sweep, trainInFolder } from 'imukit/runs';
import { loadModel } from 'imukit/runtime';
import { train } from 'imukit/train';
import { expect, test } from 'vitest';
import { decodeCheckpoint, encodeCheckpoint } from '../../dist/fit/checkpoint.js';
import { scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/numbers.js';
import { outcomeOf, RUNS } from './released-methods.js';
import { checkpointOf, NO_MODEL, SELF_TRAINING, SWEEP } from './released-runs.js';
import { fixture } from './versions.js';

const scratch = scratchFolder();
const dataset = await readData(fixture('windows.npz', 1));
const released = JSON.parse(readFileSync(fixture('defaults.json', 1), 'utf8'));

async function expectAnswers(bytes, wanted) {
  expectClose((await loadModel(bytes)).predict(gatherWindows(cutWindows(dataset))), wanted, 1e-4);
}

function stored(contents) {
  const path = join(scratch, 'stored.json');
  writeFileSync(path, JSON.stringify(contents));
  return path;
}

const modelIn = (...folder) => readFileSync(join(scratch, ...folder, 'model.safetensors'));

test.each([
  ['of version 1', { version: 1, ...NO_MODEL }, released.noModel],
  ['with no version', NO_MODEL, released.noModel],
  ['for self-training', { version: 1, ...SELF_TRAINING }, released.selfTraining],
])('a config %s trains what it did', async (_, contents, wanted) => {
  await expectAnswers((await train(dataset, await readConfig(stored(contents)))).model, wanted);
});

test.each(Object.keys(RUNS))('%s trains what it did, and its checkpoints resume', async (name) => {
  const wanted = JSON.parse(readFileSync(fixture('methods.json', 1), 'utf8'))[name];
  const config = await readConfig(stored({ version: 1, ...RUNS[name] }));
  const today = await outcomeOf({ cutWindows, gatherWindows, loadModel, train }, dataset, config);
  expectClose(today.answers, wanted.answers, 1e-3);
  expect(today.fingerprint).toBe(wanted.fingerprint);
});

test.each([
  ['cpc', { modelOptions: { units: 8 } }],
  ['multitask', { methodOptions: { taskWeights: [1, 1, 1, 1, 2, 2, 2, 2] } }],
])('%s still takes %j with no version', async (method, options) => {
  const { metrics } = await train(dataset, {
    ...NO_MODEL,
    method,
    pretraining: { steps: 1 },
    ...options,
  });
  const { tasks } = metrics.stages[0].history[0].validation;
  expect([metrics.model.name, 'jitter' in tasks]).toEqual(
    method === 'cpc' ? ['cpc', false] : ['cnn', true],
  );
});

test('cpc still predicts further ahead than the last block of its default network reaches', async () => {
  const options = { method: 'cpc', pretraining: { steps: 1 }, methodOptions: { stepsAhead: 6 } };
  const { metrics } = await train(dataset, { ...NO_MODEL, ...options });
  expect(metrics.stages[0].history[0].validation.tasks).toHaveProperty('6 ahead');
});

test('the config.json that such a run writes trains the same', async () => {
  await trainInFolder(dataset, join(scratch, 'run'), await readConfig(stored(NO_MODEL)));
  const { model } = await train(dataset, await readConfig(join(scratch, 'run', 'config.json')));
  await expectAnswers(model, released.noModel);
});

test('a config of version 2 trains the hybrid', async () => {
  const { metrics } = await train(dataset, await readConfig(stored({ version: 2, ...NO_MODEL })));
  expect(metrics.model.name).toBe('hybrid');
});

test('a sweep trains what it did, in the same folder', async () => {
  const definition = await readSweep(stored({ version: 1, ...SWEEP }));
  await sweep(dataset, join(scratch, 'sweep'), definition, { jobs: 1 });
  await expectAnswers(modelIn('sweep', released.sweepFolder), released.noModel);
});

test('a checkpoint resumes as cnn, though the program names no model', async () => {
  const today = await checkpointOf(train, dataset, { ...NO_MODEL, defaults: 1 }, 1);
  const { fingerprint } = released;
  const resume = encodeCheckpoint({ ...decodeCheckpoint(today), fingerprint, defaults: undefined });
  await expectAnswers((await train(dataset, { ...NO_MODEL, resume })).model, released.noModel);
});

test('a checkpoint from a round of self-training resumes in that round', async () => {
  const stages = new Set();
  const { model } = await train(dataset, {
    ...SELF_TRAINING,
    resume: readFileSync(fixture('self-training.safetensors', 1)),
    onProgress: ({ stageNumber }) => stages.add(stageNumber),
  });
  expect([...stages]).toEqual([2, 3]);
  await expectAnswers(model, released.selfTraining);
});
