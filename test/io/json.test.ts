// JSON as recorders and apps write it.
import { readData } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import {
  acc,
  angles,
  edgeImpulse,
  gravity,
  gyro,
  labelRuns,
  linear,
  ms,
  ns,
  samples,
  vector,
  xyz,
} from '../support/exports.js';
import { DEGREES, expectSignal, G, readText, text, writeFiles } from '../support/recordings.js';

const root = scratchFolder();
const read = (files, options?) => readData(writeFiles(root, files), options);
const readJson = (value, name = 'a.json') => readText(root, JSON.stringify(value), {}, name);
const one = (dataset, index) => ({ ...dataset, recordings: [dataset.recordings[index]] });
const records = (name, pick, shape) =>
  samples().map(({ t, values }) => shape(name, t, vector(pick(values))));

describe('JSON', () => {
  test('packets with one time each', async () => {
    const packets = Array.from({ length: 50 }, (_, index) => {
      const four = samples().slice(4 * index, 4 * index + 4);
      return {
        Timestamp: 7000 + 80 * index,
        ArrayAcc: four.map(({ values }) => vector(acc(values))),
        ArrayGyro: four.map(({ values }) => vector(gyro(values, DEGREES))),
      };
    });
    expectSignal(await readJson({ Meas: { IMU6: packets } }));
    const apart = packets.flatMap(({ Timestamp, ArrayAcc, ArrayGyro }) => [
      { acc: { Timestamp, ArrayAcc } },
      { gyroscope: { Timestamp, ArrayGyro } },
    ]);
    expectSignal(await readJson({ data: apart }));
  });

  test('named actions, each with its takes', async () => {
    const column = (axis) => samples().map(({ values }) => values[axis] / G);
    const take = (ID) => ({ ID, data: { x: column(0), y: column(1), z: column(2) } });
    const dataset = await readJson(
      ['wave', 'clap'].map((name) => ({ name, recordings: [take(1), take(2)] })),
    );
    expect([0, 1, 2, 3].flatMap((index) => labelRuns(dataset, index))).toEqual([
      'wave 200',
      'wave 200',
      'clap 200',
      'clap 200',
    ]);
    expectSignal(one(dataset, 3), ['acc']);
  });

  test('a record that names the platform gives the sign', async () => {
    const shape = (sensor, t, axes) => ({ sensor, time: ns(t), seconds_elapsed: t, ...axes });
    const dataset = await readJson([
      ...records('Accelerometer', (values) => linear(values, -1), shape),
      ...records('Gravity', (values) => gravity(values, -1), shape),
      ...records('Orientation', angles, shape),
      ...records('Gyroscope', gyro, shape),
      { sensor: 'Metadata', platform: 'ios', standardisation: 'false' },
    ]);
    expectSignal(dataset);
  });

  test('pushed messages, in which a name tells the sensors apart', async () => {
    const shape = (name, t, values) => ({ name, time: ms(t) * 1e6, values });
    const all = Object.entries({ accelerometer: linear, gravity, gyroscope: gyro }).map(
      ([name, pick]) => records(name, pick, shape),
    );
    const messages = [0, 1, 2, 3].map((messageId) =>
      JSON.stringify({
        messageId,
        sessionId: 's',
        payload: all.flatMap((some) => some.slice(50 * messageId, 50 * messageId + 50)),
      }),
    );
    expectSignal(await readText(root, text(messages), {}, 'push.jsonl'));
  });

  test.for(
    Object.entries({
      'rows under a list of columns': {
        columns: ['time', ...xyz('acc_?')],
        data: samples().map(({ t, values }) => [t, ...values.slice(0, 3)]),
      },
      'a column of vectors': {
        t: samples().map(({ t }) => t),
        acc: samples().map(({ values }) => values.slice(0, 3)),
      },
      'bare rows and a rate': {
        meta: { sampleRate: 50 },
        accel: samples().map(({ values }) => values.slice(0, 3)),
      },
    }),
  )('%s', async ([, value]) => expectSignal(await readJson(value), ['acc']));

  test("a list of labels overrides the files' names, and gives the sides", async () => {
    const labels = [
      { label: 'wave', startIndex: 0, endIndex: 49 },
      { label: 'idle', startIndex: 50, endIndex: 199 },
    ];
    const files = [
      {
        path: 'a/sample.1.json',
        name: 'sample.1',
        category: 'training',
        label: { type: 'multi-label', labels },
      },
      {
        path: 'a/sample.2.json',
        name: 'sample.2',
        category: 'testing',
        label: { type: 'label', label: 'shake' },
      },
    ];
    const recordings = { 'a/sample.1.json': edgeImpulse(), 'a/sample.2.json': edgeImpulse() };
    const dataset = await read({
      ...recordings,
      'info.labels': JSON.stringify({ version: 1, files }),
    });
    expect([labelRuns(dataset), labelRuns(dataset, 1), dataset.classes.length]).toEqual([
      ['wave 50', 'idle 150'],
      ['shake 200'],
      3,
    ]);
    expect(dataset.recordings.map(({ heldOut }) => heldOut)).toEqual([false, true]);
    const keyed = JSON.stringify({ version: 1, structuredLabels: { 'sample.1.json': labels } });
    expect(labelRuns(await read({ ...recordings, 'a/structured_labels.labels': keyed }))).toEqual([
      'wave 50',
      'idle 150',
    ]);
  });
});
