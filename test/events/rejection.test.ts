// Rejected windows on their way to events, pictures and scores, and a stream that is too slow.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulateDataset } from 'imukit';
import { evaluate, predict } from 'imukit/evaluate';
import { loadModel } from 'imukit/runtime';
import { trainOnAll } from 'imukit/train';
import { expect, test } from 'vitest';
import { joinArrays } from '../../dist/data/rows.js';
import { decodeModel, encodeModel } from '../../dist/model/file.js';
import { imukitHere, scratchFolder } from '../support/cli.js';
import { writeTable } from '../support/runs.js';
import { samplesOf, showing } from '../support/wearers.js';

const scratch = scratchFolder();
const people = simulateDataset({ subjects: 8, seconds: 20, rateHz: 12.5 });
const [person] = people.recordings;
const FOREST = { model: 'forest', modelOptions: { trees: 10 }, threads: 1 };
const { model: bytes } = await trainOnAll(
  showing(people, ['cycle', 'sit', 'stairs', 'walk']),
  FOREST,
);

/** A walk, a minute of running, which the model was never taught, and another walk. */
const PARTS = ['walk', 'run', 'run', 'run', 'walk'];
const samples = joinArrays(PARTS.map((name) => samplesOf(people, person, name)));
const labels = Int32Array.from({ length: 1250 }, (_, row) =>
  people.classes.indexOf(PARTS[Math.floor(row / 250)]),
);
const outing = { ...people, recordings: [{ ...person, samples, labels }] };

const withClasses = (...classes) => encodeModel({ ...decodeModel(bytes), classes });

async function rowsOf(model, data, key, options) {
  const rows = [];
  for await (const batch of await predict(model, data, options)) rows.push(...batch[key]);
  return rows;
}

test.each([
  ['with no background', bytes],
  ['with a class that is named unknown', withClasses('cycle', 'unknown', 'stairs', 'walk')],
])('%s, an unknown minute is no event, and parts the walks around it', async (_, model) => {
  const events = await rowsOf(model, outing, 'events', { events: true, unknown: true });
  expect(events.map(({ label }) => label)).toEqual(['walk', 'walk']);
  expect([events[0].end, events[1].start]).toEqual([
    expect.closeTo(20, -1),
    expect.closeTo(80, -1),
  ]);
  expect(await rowsOf(model, outing, 'events', { events: true })).toHaveLength(3);
});

test('evaluate scores the labels that predict gives, with smoothing and rejection', async () => {
  // Another rate and a gap, so that the way onto the model's clock is compared too.
  const [other] = simulateDataset({ subjects: 1, seconds: 20, rateHz: 20, seed: 5 }).recordings;
  const times = Float64Array.from(other.labels, (_, row) => row / 20 + (row > 900 ? 3 : 0));
  const data = { ...people, recordings: [{ ...other, times }] };
  const options = { smoothWindows: 3, threshold: 0.8, unknown: 2 };
  const said = (await rowsOf(bytes, data, 'predictions', options)).map(({ label }) => label);
  const countOf = (name) => said.filter((label) => label === name).length;
  const { windows, classes, confusion, rejected } = await evaluate(bytes, data, options);
  expect(windows).toBe(said.length);
  expect(rejected).toEqual({ uncertain: countOf('uncertain'), unknown: countOf('unknown') });
  expect(Math.min(rejected.uncertain, rejected.unknown)).toBeGreaterThan(0);
  expect(classes.map((_, column) => confusion.reduce((sum, row) => sum + row[column], 0))).toEqual(
    classes.map(({ name }) => countOf(name)),
  );
});

test('with --unknown, rejecting an untaught class is right, and raises no false event', async () => {
  const [model, data] = [
    join(scratch, 'model.safetensors'),
    writeTable(join(scratch, 'outing.csv'), outing),
  ];
  writeFileSync(model, bytes);
  const scored = async (...flags) =>
    JSON.parse((await imukitHere(['evaluate', model, data, '--json', ...flags])).stdout);
  const [plain, rejecting] = [await scored(), await scored('--unknown', '--smooth', '2')];
  expect([plain.accuracy < 0.45, plain.events.precision < 1]).toEqual([true, true]);
  expect(rejecting.accuracy).toBeGreaterThan(0.9);
  expect(rejecting.events).toMatchObject({ precision: 1, recall: 1 });
  expect((await imukitHere(['evaluate', model, data, '--threshold', '1'])).stdout).toMatch(
    /[1-9]\d* were rejected as uncertain/,
  );
});

test.each(['predict', 'evaluate'])(
  '%s --plot draws a class that is named __proto__ as it does any other',
  async (command) => {
    const [model, plot] = [join(scratch, 'named.safetensors'), join(scratch, `${command}.svg`)];
    const drawn = async (own) => {
      writeFileSync(model, withClasses('cycle', 'sit', 'stairs', own));
      const classes = people.classes.map((name) => name.replace('walk', own));
      const data = writeTable(join(scratch, 'named.csv'), { ...outing, classes });
      expect((await imukitHere([command, model, data, '--plot', plot])).status).toBe(0);
      // ECharts numbers its pictures.
      return readFileSync(plot, 'utf8').replace(/zr\d+(-\w+)*|\u200b/g, '');
    };
    const usual = await drawn('__other__');
    expect(usual).toContain('>__other__');
    expect(await drawn('__proto__')).toBe(usual.replaceAll('__other__', '__proto__'));
  },
);

test.each([
  ['drops to', 250],
  ['starts at', 0],
])(
  'a watch that %s a tenth of its rate gives a stream the windows of a file, and is too slow',
  async (_, fast) => {
    const times = Array.from({ length: 600 }, (_, row) =>
      row < fast ? row / 12.5 : fast / 12.5 + (row - fast) / 1.25,
    );
    const rows = times.map((time, row) => [
      time.toFixed(3),
      ...samples.subarray(6 * row, 6 * row + 6),
    ]);
    const path = join(scratch, 'slow.csv');
    writeFileSync(
      path,
      [['time_s', ...people.channels.map(({ name }) => name)], ...rows].join('\n'),
    );
    const stream = (await loadModel(bytes)).stream();
    const live = stream.push(samples.subarray(0, 6 * fast), times.slice(0, fast));
    expect(stream.tooSlow).toBe(false);
    live.push(...stream.push(samples.subarray(6 * fast, 6 * 600), times.slice(fast)));
    expect(stream.tooSlow).toBe(true);
    live.push(...stream.flush());
    const filed = await rowsOf(bytes, path, 'predictions');
    expect(filed.length).toBeGreaterThan(200);
    // A file starts the new rate one sample earlier.
    expect(Math.abs(live.length - filed.length)).toBeLessThanOrEqual(1);
  },
);
