import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { train } from 'imukit/train';
import { expect, test } from 'vitest';
import { compare } from '../../dist/train/auto/judge.js';
import { imukitHere, scratchFolder } from '../support/cli.js';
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
    new Set(['start', 'augmentation', 'model']),
  );
  expect(Buffer.compare((await train(SMALL_DATA, metrics.search.winner)).model, model)).toBe(0);

  const other = await train(
    changing('6', ({ samples }) => ({ samples: samples.map((x) => -2 * x) })),
    options,
  );
  expect(scoresOf(other.metrics)).toEqual(scoresOf(metrics));
  expect(Buffer.compare(other.model, model)).toBe(0);
});

test('under a label budget it does not read the labels of validation subjects', async () => {
  // With augmentation, each round of self-training would fit 30 copies of every label.
  const options = {
    ...AUTO,
    labelsPerClass: 8,
    validationSubjects: ['5'],
    hop: 64,
    augment: 'none',
  };
  const honest = await train(SMALL_DATA, options);
  const scrambled = await train(
    changing('5', ({ labels }) => ({ labels: labels.map((x) => (x + 1) % 5) })),
    options,
  );
  expect(honest.metrics.split.train.labelled).toBe(40);
  expect(scoresOf(honest.metrics)[1][0]).toMatch(/self-training/);
  expect(scoresOf(scrambled.metrics)).toEqual(scoresOf(honest.metrics));
  expect(Buffer.compare(scrambled.model, honest.model)).toBe(0);
});

test('where self-training cannot be had it tries pre-training, and its winner reproduces the model', async () => {
  const options = {
    ...AUTO,
    labelsPerClass: 4,
    hiddenUnits: 4,
    hop: 64,
    steps: 6,
    balance: 0.5,
    augment: 'crop',
  };
  const { model, metrics } = await train(SMALL_DATA, options);
  expect(metrics.search.candidates.map(({ stage }) => stage)).toEqual(['start', 'pre-training']);
  expect(Buffer.compare((await train(SMALL_DATA, metrics.search.winner)).model, model)).toBe(0);
});

test('with no time it tries nothing and trains one short run', async () => {
  const { metrics } = await train(SMALL_DATA, { ...AUTO, steps: undefined, budget: 1e-6 });
  expect(metrics.search).toMatchObject({
    candidates: [],
    winner: { method: 'supervised', steps: 12 },
  });
});

test('where nothing beats the default, it trains the very model that the default does', async () => {
  const options = {
    ...AUTO,
    modelOptions: { examples: 100, filters: [4] },
    steps: 2,
    hop: 64,
    balance: 0.5,
  };
  const easy = {
    ...SMALL_DATA,
    recordings: SMALL_DATA.recordings.map((one) => ({
      ...SMALL_DATA.recordings[0],
      name: one.name,
      subject: one.subject,
    })),
  };
  const { model, metrics } = await train(easy, options);
  expect(metrics.search.candidates.length).toBeGreaterThan(2);
  const usual = await train(easy, { ...options, method: undefined, budget: undefined });
  expect(Buffer.compare(usual.model, model)).toBe(0);
});

/** One window for each margin, by which its true class is ahead. Classes alternate, and subjects have two windows. */
function judged(challenger: number[], usual: number[]) {
  const labels = Int32Array.from(usual, (_, i) => i % 2);
  const recordings = usual.map((_, i) => ({ subject: String(i >> 1) }));
  const held = { classes: ['a', 'b'], labels, recordings, recordingOf: [...usual.keys()] };
  const answers = (margins) => ({
    held: Float32Array.from(margins.flatMap((margin, i) => (i % 2 ? [0, margin] : [margin, 0]))),
    unlabelled: new Float32Array(),
  });
  const { gain, error } = compare([{ held }], [answers(challenger)], [answers(usual)]);
  return { gain, errors: gain / error };
}

test('only a gain for many subjects is evidence, and mere confidence is none', () => {
  const usual = Array.from({ length: 24 }, (_, i) => (i % 3 ? 1 : -1));
  expect(judged(Array(24).fill(1), usual).errors).toBeGreaterThan(2);
  expect(judged(usual.with(0, 1).with(3, 1).with(1, -1), usual).errors).toBeLessThan(1);
  expect(
    judged(
      usual.map((margin) => 10 * margin),
      usual,
    ).gain,
  ).toBeCloseTo(0, 6);
  expect(judged([1, 1], [-1, -1]).errors).toBe(0);
});

test("the command stores the winner as the run's config, and resumes without searching again", async () => {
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
  expect((await imukitHere(args)).stderr).toMatch(/Tried the default recipe[^]*Chose /);
  const model = readFileSync(join(out, 'model.safetensors'));
  expect(JSON.parse(readFileSync(join(out, 'config.json'), 'utf8')).method).not.toBe('auto');
  const resumed = await imukitHere([...args, '--resume']);
  expect([resumed.status, resumed.stderr]).toEqual([0, expect.not.stringContaining('Tried')]);
  expect(readFileSync(join(out, 'model.safetensors'))).toEqual(model);
});
