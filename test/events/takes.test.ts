import { evaluate, predict } from 'imukit/evaluate';
import { loadModel } from 'imukit/runtime';
import { train } from 'imukit/train';
import { expect, test } from 'vitest';
import { stretch } from '../../dist/signal/take.js';
import { planExamples } from '../../dist/plan/examples.js';
import { resolvePlan } from '../../dist/plan/resolve.js';
import { datasetOf, gesturesData, QUICK, recordingOf } from './support.js';

const data = gesturesData();
const { classes } = data;
// With a network, however small, the hybrid has the gains for takes.
const TAKES = { ...QUICK, modelOptions: { examples: 300, filters: [8, 8] }, steps: 150 };
const { model: bytes, metrics } = await train(data, TAKES);
const model = await loadModel(bytes);

const ORDER = ['punch', 'wave', 'wave', 'punch', 'punch'];
const parts = ORDER.flatMap((move, i) => [
  ['rest', 2 + i / 2],
  [move, 0.75 + i / 10],
]);
const stream = recordingOf('stream', '4', classes, [...parts, ['rest', 60]]);

async function rowsOf(dataset, key, options = {}) {
  const rows = [];
  for await (const batch of await predict(bytes, dataset, options)) rows.push(...batch[key]);
  return rows;
}

test('a take is stretched along straight lines, and does not alias when it shrinks', () => {
  expect([...stretch([0, 10, 4, 30], 2, 3)]).toEqual([0, 10, 2, 20, 4, 30]);
  expect([...stretch([5], 1, 3)]).toEqual([5, 5, 5]);
  const fastest = Array.from({ length: 41 }, (_, i) => (-1) ** i);
  expect(Math.max(...stretch(fastest, 1, 11).map(Math.abs))).toBeLessThan(0.25);
});

test('takes are recognised with no flag, and each is counted and scored once', async () => {
  expect(metrics).toMatchObject({ takes: true, background: 'background', warnings: [] });
  expect(metrics.plan['modelOptions.ridge']).toEqual({ value: 1.5, from: 'takes' });
  expect(metrics.windowReason).toMatch(/Each recording is one example/);
  expect([metrics.split.train.windows, metrics.split.test.windows]).toEqual([24, 12]);
  expect(metrics.test).toMatchObject({ windows: 12, accuracy: 1, macroF1: 1 });
  expect(await evaluate(bytes, data)).toMatchObject({ windows: 36, accuracy: 1, notices: [] });
});

test('predict gives one row for a take, of any length', async () => {
  const recordings = [0.5, 1.7].map((seconds) =>
    recordingOf(`wave of ${seconds} s`, '4', classes, [['wave', seconds]]),
  );
  const rows = await rowsOf(datasetOf(classes, recordings), 'predictions');
  expect(rows).toMatchObject(
    [0.5, 1.7].map((end) => ({ start: 0, end: expect.closeTo(end), label: 'wave' })),
  );
  expect(model.predictTake(recordings[0].samples).probabilities).toEqual(rows[0].probabilities);
  expect(() => model.predictTake([])).toThrow(/at least one sample/);
});

test('in a stream it fires once for each gesture, and never in a minute of rest', async () => {
  const dataset = datasetOf(classes, [stream]);
  const offline = await rowsOf(dataset, 'events', { events: true });
  expect(offline.map(({ label }) => label)).toEqual(ORDER);
  expect(
    model
      .events()
      .push(stream.samples)
      .map(({ label }) => label),
  ).toEqual(ORDER);
  const { events } = await evaluate(bytes, dataset);
  expect(events).toMatchObject({ events: 5, f1: 1, strictF1: 1, live: { f1: 1 } });
});

test('a class that keeps still is the background, however long its recordings are', async () => {
  const names = [...classes, 'rest'];
  const rests = ['1', '2', '3'].map((subject) =>
    recordingOf('rest', subject, names, [['rest', 20]]),
  );
  const run = await train(datasetOf(names, [...data.recordings, ...rests]), TAKES);
  expect(run.metrics).toMatchObject({ takes: true, background: 'rest' });
  expect(run.metrics.test).toMatchObject({ windows: 13, accuracy: 1 });
  expect((await loadModel(run.model)).classes).toEqual(names);
});

test('a flag, a window, a released config or long recordings keep the windows', () => {
  const isTakes = (given, dataset = data) =>
    planExamples(dataset, resolvePlan({ given })).plan.facts.examples.kind === 'takes';
  expect([{}, { takes: true, window: 16 }].map((one) => isTakes(one))).toEqual([true, true]);
  for (const options of [{ takes: false }, { window: 16 }, { defaults: 1 }])
    expect(isTakes(options)).toBe(false);
  const long = datasetOf(
    classes,
    classes.map((move) => recordingOf(move, '1', classes, [[move, 10]])),
  );
  expect([isTakes({}, long), isTakes({ takes: true }, long)]).toEqual([false, true]);
});
