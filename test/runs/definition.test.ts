import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { simulateDataset } from 'imukit';
import { readSweep } from 'imukit/runs';
import { train } from 'imukit/train';
import { expect, test } from 'vitest';
import { gridOf, sourceOf } from '../../dist/runs/sweep/definition.js';
import { hashOfData, expandSweep } from '../../dist/runs/sweep/plan.js';
import { resultOf, resultsCsv } from '../../dist/runs/sweep/results.js';
import { scratchFolder } from '../support/cli.js';
import { SMALL_DATA } from '../support/runs.js';

const scratch = scratchFolder();
const EXAMPLES = fileURLToPath(new URL('../../examples/sweeps', import.meta.url));
const configs = (definition) => gridOf(definition).cells.map(({ config }) => config);

test('a grid crosses options, inner options, variables and named sets', () => {
  expect(
    configs({
      base: { augment: 'rotate(maxDegrees=$degrees)', epochs: '$degrees', labelsPerClass: 3 },
      grid: {
        $degrees: [10, 20],
        labelsPerClass: [null],
        'methodOptions.temperature': [0.5],
        recipe: { a: { method: 'cos', methodOptions: { alpha: 2 } }, b: { method: 'simclr' } },
      },
    }),
  ).toEqual(
    [10, 20].flatMap((degrees) => {
      const common = { augment: `rotate(maxDegrees=${degrees})`, epochs: degrees };
      return [
        { ...common, method: 'cos', methodOptions: { temperature: 0.5, alpha: 2 } },
        { ...common, method: 'simclr', methodOptions: { temperature: 0.5 } },
      ];
    }),
  );
  expect(configs({})).toEqual([{}]);
});

test.each([
  [{ gird: {} }, 'no option "gird"'],
  [{ grid: { epoch: [1] } }, 'no option "epoch"'],
  [{ grid: { epochs: [1, -1] } }, '(epochs=-1): epochs must be a whole number'],
  [{ grid: { epochs: [] } }, 'grid.epochs'],
  [{ grid: { epochs: 3 } }, 'must be a list of values'],
  [{ grid: { epochs: [1, 1] } }, 'has 1 twice'],
  [{ grid: { recipe: {} } }, 'has 0 cells'],
  [{ grid: { augment: ['crop', 'rotat'] } }, '(augment=rotat)'],
  [{ grid: { seed: [1, 2] } }, 'Give "seeds"'],
  [{ grid: { $unused: [1] } }, 'no option uses $unused'],
  [{ grid: { 'read.ios': [true] } }, '"read" belongs in "base"'],
  [{ base: { testSubjects: [] } }, 'no score'],
  [{ base: { testSubjects: [1] }, folds: 2 }, '"folds" chooses the subjects'],
])('%j is refused before any run', (definition, message) => {
  expect(() => gridOf(definition)).toThrow(message);
});

test('a file has a version, and its paths start from where it lies', async () => {
  const path = join(scratch, 'sweep.json');
  writeFileSync(path, '{ "data": "walks", "base": { "read": { "labels": "labels.csv" } } }');
  expect(sourceOf(await readSweep(path))).toEqual({
    paths: [join(scratch, 'walks')],
    read: { labels: join(scratch, 'labels.csv') },
  });
  writeFileSync(path, '{ "version": 99 }');
  await expect(readSweep(path)).rejects.toThrow('format version 99');
});

test('the hash of data follows every sample and label, and no file name', () => {
  const [first, ...rest] = SMALL_DATA.recordings;
  const hashWith = (change) =>
    hashOfData({ ...SMALL_DATA, recordings: [{ ...first, ...change }, ...rest] });
  const changes = [
    { samples: first.samples.with(100, 0) },
    { labels: first.labels.with(100, -1) },
    { subject: 'other' },
    { rateHz: 51 },
  ];
  expect(new Set([{}, ...changes].map(hashWith)).size).toBe(5);
  expect(hashWith({ name: 'elsewhere.csv' })).toBe(hashWith({}));
});

test('every cell has the same folds, and a run is known by what decides its result', async () => {
  const runsOf = async (definition) =>
    (await expandSweep(SMALL_DATA, definition)).cells.map(({ runs }) => runs);
  const [one, two] = await runsOf({ grid: { epochs: [1, 2] }, folds: 3, seeds: [4, 7] });
  const tested = (runs) => runs.map(({ config }) => config.testSubjects);
  expect(tested(one)).toEqual(tested(two));
  expect(tested(one.slice(0, 3)).flat().sort()).toEqual(['1', '2', '3', '4', '5', '6']);
  expect(one.map(({ config }) => config.seed)).toEqual([4, 4, 4, 7, 7, 7]);
  expect(new Set([...one, ...two].map(({ id }) => id)).size).toBe(12);
  const [again] = await runsOf({ base: { threads: 2, epochs: 2 }, folds: 3, seeds: [7] });
  expect(again[0].id).toBe(two[3].id);
});

test('the ranking follows the validation scores, and says so when it cannot', async () => {
  const definition = {
    grid: { name: { '=a': { epochs: 1 }, b: { epochs: 2 }, c: {} } },
    seeds: [0, 1],
  };
  const plan = await expandSweep(SMALL_DATA, definition);
  const ids = plan.cells.flatMap(({ runs }) => runs.map(({ id }) => id));
  const score = (macroF1) => macroF1 && { accuracy: 0, macroF1 };
  const ranked = (scores) =>
    resultOf(
      definition,
      plan,
      new Map(
        scores.map(([v, t], i) => [
          ids[i],
          { status: 'done', validation: score(v), test: score(t) },
        ]),
      ),
    );
  // The cell c is best so far, and lacks a run.
  const scores = [[0.5, 0.9], [0.5, 0.9], [0.6, 0.1], [0.8, 0.1], [1, 1]]; // prettier-ignore
  const result = ranked(scores);
  expect(result.cells.map(({ labels }) => labels[0])).toEqual(['b', '=a', 'c']);
  expect(result.cells[0].validation.macroF1.mean).toBeCloseTo(0.7);
  expect(result.cells[0].validation.macroF1.spread).toBeCloseTo(Math.sqrt(0.02));
  expect(result.counts).toEqual({ done: 5, failed: 0, waiting: 1 });
  expect(resultsCsv(result)).toContain("\n2,'=a,0,,done,0,0.5,0,0.9,");

  const blind = ranked(scores.map(([, tested]) => [undefined, tested]));
  expect(blind.cells[0].labels).toEqual(['=a']);
  expect(blind.warnings).toEqual([expect.stringContaining('the test scores decide')]);
});

const PEOPLE = simulateDataset({ subjects: 6, seconds: 30 });

test('auto holds out the validation subjects of the other cells, so that it is ranked as they are', async () => {
  const { cells } = await expandSweep(PEOPLE, {
    base: { modelOptions: { examples: 100 }, novelty: false },
    grid: { method: ['supervised', 'auto'] },
    seeds: [3],
  });
  const [plain, auto] = cells.map(({ runs }) => ({ ...runs[0].config, steps: 2, threads: 1 }));
  const { metrics } = await train(PEOPLE, { ...auto, budget: 1e-6 });
  expect(metrics.validation.windows).toBeGreaterThan(0);
  expect(metrics.split).toEqual((await train(PEOPLE, plain)).metrics.split);
});

test.each(readdirSync(EXAMPLES))('the trainer accepts the example %s', async (name) => {
  const { cells } = await expandSweep(PEOPLE, await readSweep(join(EXAMPLES, name)));
  const accepted = new Error('Its data and options are good.');
  const onStart = () => Promise.reject(accepted);
  for (const { runs } of [cells[0], cells.at(-1)]) {
    await expect(train(PEOPLE, { ...runs[0].config, threads: 1, onStart })).rejects.toBe(accepted);
  }
});
