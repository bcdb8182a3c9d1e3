// Options that would be ignored, and runs that would lose someone's work.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crossValidate, pretrain, train, useBackend } from 'imukit/train';
import { expect, test } from 'vitest';
import { mergeConfigs } from '../../dist/plan/request.js';
import { pretrainInFolder, trainInFolder } from '../../dist/runs/run-folder.js';
import { scratchFolder } from '../support/cli.js';
import { SMALL_DATA, SMALL_RUN } from '../support/runs.js';

const scratch = scratchFolder();
const RUN = { ...SMALL_RUN, steps: 2 };
const inFolder = (name, changes = {}, options = {}) =>
  trainInFolder(SMALL_DATA, join(scratch, name), { ...RUN, ...changes }, options);
const modelIn = (name) => readFileSync(join(scratch, name, 'model.safetensors'));

// First, so that these are what starts the backend.
test('runs that start at once each give what one alone does', async () => {
  const together = await Promise.all([train(SMALL_DATA, RUN), train(SMALL_DATA, RUN)]);
  const { model } = await train(SMALL_DATA, RUN);
  for (const run of together) expect(Buffer.compare(run.model, model)).toBe(0);
});

test("useBackend sets the default of later runs, and a run's own options do not", async () => {
  await useBackend('wasm', { threads: 3 });
  await train(SMALL_DATA, RUN);
  const { metrics } = await train(SMALL_DATA, { ...RUN, backend: undefined, threads: undefined });
  expect(metrics.backend).toBe('wasm on 3 threads');
});

test.each([
  [{ method: 'dar-ffe', augment: 'jitter' }, /policies=/],
  [{ methodOptions: { copies: 2, originals: true } }, /not both/],
  [{ split: '3/1/2', testSubjects: undefined }, /Leave out --validation-subjects/],
  [{ validationSubjects: ['6'] }, /both name 6/],
  [{ testSubjects: [] }, /trainOnAll/],
])('%j is refused', async (changes, message) => {
  await expect(train(SMALL_DATA, { ...RUN, ...changes })).rejects.toThrow(message);
});

test.each([train, pretrain, crossValidate])('%o refuses a promise of the data', async (run) => {
  await expect(run(Promise.resolve(SMALL_DATA), RUN)).rejects.toThrow(/await readData/);
});

test('a run in a folder refuses a misspelt option', async () => {
  await expect(inFolder('misspelt', { epoch: 3 })).rejects.toThrow(/no option "epoch"/);
});

test('pre-training says when it has no use for an augmentation', async () => {
  const warnings = async (method, raw) =>
    (
      await pretrain(SMALL_DATA, {
        ...RUN,
        model: 'cnn',
        method,
        methodOptions: { raw },
        augment: 'jitter',
      })
    ).metrics.warnings;
  expect(await warnings('cpc', true)).toEqual([expect.stringContaining('--augment')]);
  expect(await warnings('cpc', false)).toEqual([]);
  expect(await warnings('simclr', true)).toEqual([]);
});

test('a list option takes one item alone', async () => {
  const methodOptions = { members: 1, policies: 'jitter' };
  const { metrics } = await train(SMALL_DATA, { ...RUN, method: 'ensemble', methodOptions });
  expect(metrics.stages[0].augmentations).toEqual(['jitter']);
});

test("a flag's epochs come before a config's steps", () => {
  const inBothStages = (options) => ({ ...options, pretraining: options });
  expect(
    mergeConfigs(inBothStages({ steps: 9, batchSize: 4 }), inBothStages({ epochs: 2 })),
  ).toEqual(inBothStages({ epochs: 2, batchSize: 4 }));
});

test('a run survives a replacement that cannot start, and a resume of another kind', async () => {
  await inFolder('kept');
  const before = modelIn('kept');
  await expect(
    inFolder('kept', { augment: 'lowpass(cutoffHz=40)' }, { overwrite: true }),
  ).rejects.toThrow(/Nyquist/);
  await expect(inFolder('kept', { trials: 2 }, { resume: true })).rejects.toThrow(/--trials/);
  expect(modelIn('kept').equals(before)).toBe(true);
});

test('a run replaces neither its encoder nor the config.json of something else', async () => {
  const from = join(scratch, 'encoder');
  await pretrainInFolder(SMALL_DATA, from, RUN);
  await expect(
    inFolder('encoder', { from, modelOptions: undefined }, { overwrite: true }),
  ).rejects.toThrow(/its encoder/);
  mkdirSync(join(scratch, 'app'));
  writeFileSync(join(scratch, 'app', 'config.json'), '{ "port": 80 }');
  await expect(inFolder('app')).rejects.toThrow(/not a run's config/);
});

test('resuming auto keeps its winner, and does not ignore another seed', async () => {
  const auto = { method: 'auto', budget: 0.01 };
  await inFolder('auto', auto);
  const before = modelIn('auto');
  await inFolder('auto', auto, { resume: true });
  expect(modelIn('auto').equals(before)).toBe(true);
  await expect(inFolder('auto', { ...auto, seed: 5 }, { resume: true })).rejects.toThrow(
    /other data or options/,
  );
});
