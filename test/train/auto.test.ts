import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { train } from 'imukit/train';
import { expect, test } from 'vitest';
import { wins } from '../../dist/train/auto/judge.js';
import { costOf, sizesOf } from '../../dist/train/auto/size.js';
import { imukit, scratchFolder } from '../support/cli.js';
import { SMALL_DATA, SMALL_FLAGS, SMALL_RUN, writeTable } from '../support/runs.js';

const scratch = scratchFolder();
// A budget that never binds makes the search the same on any machine.
const AUTO = {
  ...SMALL_RUN,
  method: 'auto',
  budget: '1h',
  validationSubjects: undefined,
  steps: 20,
};

function changing(subject: string, change) {
  const recordings = SMALL_DATA.recordings.map((one) =>
    one.subject === subject ? { ...one, ...change(one) } : one,
  );
  return { ...SMALL_DATA, recordings };
}

const scoresOf = ({ search }) =>
  search.candidates.map(({ description, accuracy }) => [description, accuracy]);

test('its winner reproduces the model, and the test subject has no say in it', async () => {
  const options = { ...AUTO, hop: 16 };
  const { model, metrics } = await train(SMALL_DATA, options);
  expect(new Set(metrics.search.candidates.map(({ stage }) => stage))).toEqual(
    new Set(['start', 'augmentation', 'method']),
  );
  expect(metrics.split.train.subjects).toEqual(['1', '2', '3', '4', '5']);
  expect(Buffer.compare((await train(SMALL_DATA, metrics.search.winner)).model, model)).toBe(0);

  const other = await train(
    changing('6', ({ samples }) => ({ samples: samples.map((x) => -2 * x) })),
    options,
  );
  expect(scoresOf(other.metrics)).toEqual(scoresOf(metrics));
  expect(Buffer.compare(other.model, model)).toBe(0);
});

test('under a label budget it does not read the labels of validation subjects', async () => {
  const options = { ...AUTO, labelsPerClass: 8, validationSubjects: ['5'] };
  const honest = await train(SMALL_DATA, options);
  const scrambled = await train(
    changing('5', ({ labels }) => ({ labels: labels.map((x) => (x + 1) % 5) })),
    options,
  );
  expect(honest.metrics.split.train.labelled).toBe(40);
  expect(scoresOf(honest.metrics).at(-1)[0]).toMatch(/self-training/);
  expect(scoresOf(scrambled.metrics)).toEqual(scoresOf(honest.metrics));
  expect(Buffer.compare(scrambled.model, honest.model)).toBe(0);
});

test('with no time it tries nothing and trains one short run', async () => {
  const { metrics } = await train(SMALL_DATA, { ...AUTO, steps: undefined, budget: 1e-6 });
  expect(metrics.search).toMatchObject({
    candidates: [],
    winner: { method: 'supervised', steps: 12 },
  });
});

test('its sizes run from the largest down, and each costs what its stages do', () => {
  const windows = (count) => ({ starts: { length: count } });
  const data = { labelled: windows(64), training: windows(640) };
  const costs = (method) =>
    sizesOf(method).map((methodOptions) => costOf(data, { method, methodOptions, steps: 100 }));
  expect(costs('ensemble')).toEqual([500, 400, 300, 200]);
  expect(costs('cos')).toEqual([200]);
  // Each round trains for 100 steps, after ten batches of labelling at 0.4 of a step.
  expect(costs('self-training')).toEqual([3100, 2480, 1860, 1240, 620, 308]);
});

test('a change must beat the noise, and a favoured one must not lose to it', () => {
  const holder = [0.5, 0.5, 0.5, 0.5];
  expect([wins([0.9, 0.2, 0.8, 0.3], holder), wins([0.6, 0.55, 0.6, 0.58], holder)]).toEqual([
    false,
    true,
  ]);
  expect([
    wins([0.8, 0.1, 0.7, 0.2], holder, true),
    wins([0.4, 0.45, 0.4, 0.42], holder, true),
  ]).toEqual([true, false]);
  expect(wins([0.505, 0.505, 0.505, 0.505], holder)).toBe(false);
  expect([wins([0.9], [0.5]), wins([0.1], [0.5], true)]).toEqual([false, true]);
});

test("the command stores the winner as the run's config, and resumes without searching again", () => {
  const [data, out] = [writeTable(join(scratch, 'people.csv')), join(scratch, 'run')];
  const args = [
    'train',
    data,
    '--out',
    out,
    ...SMALL_FLAGS,
    '--method',
    'auto',
    '--budget',
    '1h',
    '--steps',
    '10',
  ];
  expect(imukit(args).stderr).toMatch(/Tried the default recipe[^]*Chose /);
  const model = readFileSync(join(out, 'model.safetensors'));
  expect(JSON.parse(readFileSync(join(out, 'config.json'), 'utf8')).method).not.toBe('auto');
  const resumed = imukit([...args, '--resume']);
  expect([resumed.status, resumed.stderr]).toEqual([0, expect.not.stringContaining('Tried')]);
  expect(readFileSync(join(out, 'model.safetensors'))).toEqual(model);
});
