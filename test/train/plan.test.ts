// One plan for each run: what it resolves, who reads it, and how it is shown.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulateDataset } from 'imukit';
import { readConfig, readSweep } from 'imukit/runs';
import { train } from 'imukit/train';
import { afterEach, expect, test, vi } from 'vitest';
import { Learner } from '../../dist/classical/learner.js';
import { dryRun } from '../../dist/train/run.js';
import { datasetOf, fallsData, gesturesData, recordingOf } from '../events/support.js';
import { imukitHere, scratchFolder } from '../support/cli.js';
import { SMALL_FLAGS, SMALL_RUN, writeTable } from '../support/runs.js';

const scratch = scratchFolder();
const table = writeTable(join(scratch, 'people.csv'));
afterEach(() => vi.restoreAllMocks());

function stored(contents) {
  const path = join(scratch, 'stored.json');
  writeFileSync(path, contents);
  return path;
}

test.each([
  [{}, 1.5, 'takes'],
  [{ modelOptions: { examples: 300 } }, 1.5, 'takes'],
  [{ modelOptions: { forest: 2 } }, 1.5, 'takes'],
  [{ maxKb: 60 }, 1.5, 'takes'],
  [{ modelOptions: { ridge: 3 } }, 3, 'given'],
  [{ modelOptions: { network: 0 } }, 5, 'model'],
  [{ maxKb: 60, defaults: 2 }, 5, 'model'],
])('on takes with %j the ridge weighs %d, from %s', (options, value, from) => {
  expect(dryRun(gesturesData(), options).plan['modelOptions.ridge']).toEqual({ value, from });
});

test.each([
  ['takes', gesturesData(), {}, /^1.5 0.8 crop/],
  ['bouts', fallsData(['walk']), { background: 'other' }, /^5 0 resample\(minSpeed=0.75.* 0.8 /],
  ['data in g', fallsData(), { scaling: 'g' }, / 9.80665$/],
])(
  "auto's first trial on %s is of the plan that the run would train",
  async (_, data, more, wanted) => {
    let trial;
    vi.spyOn(Learner.prototype, 'sample').mockImplementation(function () {
      const { recipe, augment, balance, scaling } = this.settings;
      trial = [recipe.ridge.gain, recipe.networkGain, augment, balance, scaling.std[0]].join(' ');
      throw new Error('Seen.');
    });
    const options = { method: 'auto', budget: '1h', steps: 2, backend: 'wasm', threads: 1 };
    await expect(train(data, { ...options, ...more })).rejects.toThrow('Seen.');
    expect(trial).toMatch(wanted);
  },
);

test('a challenger that is clearly better wins in auto, and its plan is what is trained', async () => {
  // Everyone wears the sensor at any angle, which the default's small rotations do not cover.
  const data = simulateDataset({ subjects: 7, seconds: 6, rateHz: 16, maxDegrees: 180 });
  const options = {
    ...SMALL_RUN,
    window: 32,
    hop: 16,
    steps: 150,
    validationSubjects: [],
    balance: 0.5,
  };
  const { model, metrics } = await train(data, { ...options, method: 'auto', budget: '1h' });
  const { gain, gainError } = metrics.search.candidates.find(
    (one) => one.description === 'any orientation',
  );
  expect(gain).toBeGreaterThan(2 * gainError);
  const value = 'resample(minSpeed=0.8,maxSpeed=1.2),rotate';
  expect(metrics.plan.augment).toEqual({ value, from: 'search' });
  expect(metrics.stages[0].augmentations).toEqual([value]);
  expect(Buffer.compare((await train(data, metrics.search.winner)).model, model)).toBe(0);
});

test('with a split by counts, the test subjects do not set the window', () => {
  const options = { split: '1/0/2', model: 'forest' };
  const tested = dryRun(fallsData(), options).split.test.subjects;
  const data = fallsData(undefined, (subject) => (tested.includes(subject) ? 0.8 : 1.5));
  const { windows, split } = dryRun(data, options);
  expect([windows.length, split.test.subjects]).toEqual([30, tested]);
  expect(dryRun(data, { ...options, defaults: 2 }).windows.length).toBe(16);
});

test('a few slips in the labels are reported, with no advice to shorten the window', () => {
  const classes = ['fall', 'rest', 'walk'];
  const usual = Array(17)
    .fill([
      ['walk', 8],
      ['rest', 8],
    ])
    .flat();
  const slips = Array(2)
    .fill([
      ['walk', 0.95],
      ['rest', 8],
    ])
    .flat();
  const parts = [usual, [...usual, ...slips], [...usual, ...slips]];
  const data = datasetOf(
    classes,
    parts.map((own, i) => recordingOf('day', `${i}`, classes, own)),
  );
  expect(dryRun(data, { model: 'forest' }).warnings).toEqual([
    expect.stringMatching(/4 of 55 of walk \(about 0.95 s long\)\. .*keep the window\.$/),
  ]);
});

test('a dry run prints the plan that the run then reports, and writes nothing', async () => {
  const out = join(scratch, 'run');
  const args = [
    'train',
    table,
    ...SMALL_FLAGS,
    '--steps',
    '2',
    '--preset',
    'wang',
    '--model',
    'cnn',
  ];
  const dry = JSON.parse((await imukitHere([...args, '--out', out, '--dry-run', '--json'])).stdout);
  expect(existsSync(out)).toBe(false);
  expect(dry.plan).toMatchObject({
    steps: { value: 2, from: 'given' },
    optimizer: { value: 'adam', from: 'preset' },
    rateHz: { value: 50, from: 'data' },
    'modelOptions.size': { value: 5, from: 'model' },
    'methodOptions.originals': { value: false, from: 'method' },
    defaults: { value: 3, from: 'default' },
  });
  expect((await imukitHere([...args, '--dry-run'])).stdout).toMatch(/\noptimizer +preset +adam\n/);
  expect((await imukitHere(args)).stderr).toMatch(/required option '--out/);

  const { plan } = JSON.parse((await imukitHere([...args, '--out', out, '--json'])).stdout);
  expect(plan).toEqual(dry.plan);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(
    /The plan.*optimizer.{0,40}adam.{0,40}preset/s,
  );
});

test.each([
  [{ model: 'tpn', window: 8 }, /needs a window of at least/],
  [{ augment: 'wobble' }, /no transform "wobble"/],
])('a dry run refuses %j', (options, message) => {
  expect(() => dryRun(fallsData(), options)).toThrow(message);
});

test('a config with no version gets a warning, and keeps the first defaults', async () => {
  const run = async (config) => {
    const path = stored(JSON.stringify({ epochs: 10, ...config }));
    const { stdout, stderr } = await imukitHere([
      'train',
      table,
      '--config',
      path,
      '--dry-run',
      '--json',
    ]);
    return [JSON.parse(stdout).plan.model.value, /warning: .*no "version"/.test(stderr)];
  };
  expect(await run({})).toEqual(['cnn', true]);
  expect(await run({ version: 1 })).toEqual(['cnn', false]);
  expect(await run({ version: 3 })).toEqual(['hybrid', false]);
  const args = ['--config', stored('{ "steps": 1 }'), '--out', join(scratch, 'warned')];
  expect((await imukitHere(['train', table, ...SMALL_FLAGS, ...args])).stderr).toMatch(
    /no "version"/,
  );
  const onWarning = vi.fn();
  await readSweep(stored('{}'), onWarning);
  expect(onWarning).toHaveBeenCalledOnce();
});

test.each(['', '\ufeff'])(
  'a config in UTF-16 is read in either byte order, with the mark %j',
  async (mark) => {
    const bytes = Buffer.from(`${mark}{ "version": 3, "background": "Ruhe ü" }`, 'utf16le');
    expect(await readConfig(stored(bytes))).toEqual({ background: 'Ruhe ü' });
    expect(await readConfig(stored(bytes.swap16()))).toEqual({ background: 'Ruhe ü' });
  },
);

test.each([
  ['"2"', /Write the number without quotes: "version": 2\./],
  ['1.5', /a whole number from 1 to 3/],
  ['4', /Update imukit/],
])('the version %s is refused with its fix', async (version, message) => {
  await expect(readConfig(stored(`{ "version": ${version} }`))).rejects.toThrow(message);
});

test('the help shows the common flags, and all of them on request', async () => {
  const flagsIn = async (flag) =>
    (await imukitHere(['train', flag])).stdout.match(/^ {2}--[\w-]+/gm);
  expect((await flagsIn('--help-all')).length).toBeGreaterThan(70);
  expect(await flagsIn('--help')).toHaveLength(13);
});
