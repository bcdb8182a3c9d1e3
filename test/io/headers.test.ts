import { readData } from 'imukit/io';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import {
  DEGREES,
  expectSignal,
  fixed,
  G,
  lines,
  readText,
  text,
  warningsOf,
  writeFiles,
} from '../support/recordings.js';

const root = scratchFolder();
const acc = (values, factor = 1) => fixed(values.slice(0, 3), factor);
const gyro = (values, factor = 1) => fixed(values.slice(3), factor);
const ms = (t) => Math.round(1000 * t);
const iso = (t) => new Date(Date.UTC(2024, 1, 29, 23, 59, 58) + ms(t)).toISOString();
const xyz = (name) => [...'xyz'].map((axis) => name.replace('?', axis));

test.for([
  ['sec,nanosec', (t) => [1700000000 + Math.floor(t), (ms(t) % 1000) * 1e6]],
  ['header.stamp.secs,header.stamp.nsecs', (t) => [Math.floor(t), (ms(t) % 1000) * 1e6]],
  ['Date,Time,Milliseconds', (t) => [iso(t).slice(0, 10), iso(t).slice(11, 19), ms(t) % 1000]],
  ['hour,minute,second,ms', (t) => iso(t).slice(11, 23).split(/[:.]/)],
  ['time,millis', (t) => [iso(t).slice(0, 19), ms(t)]],
  ['digits_time', (t) => iso(t).replace(/\D/g, '')],
  ['basic_time', (t) => iso(t).replace(/[-:]/g, '')],
  ['zoned_time', (t) => `${iso(t).slice(0, 23)} CET`],
  ['pandas_time', (t) => `0 days 00:00:${t.toFixed(6).padStart(9, '0')}`],
] as const)('the clock %s', async ([header, clock]) => {
  const rows = lines((t, values) => [clock(t), acc(values)]);
  const dataset = await readText(root, text(`${header},ax,ay,az`, rows));
  expectSignal(dataset, ['acc']);
  expect(dataset.channels).toHaveLength(3);
});

test.for([
  [`time,${xyz('Accélération ? (m/s²)')},${xyz('Vitesse ? (rad/s)')}`, 1, 1],
  [`时间,${xyz('加速度?(g)')},${xyz('角速度?(°/s)')}`, 1 / G, DEGREES],
  ['t,accel_m_s2[0],accel_m_s2[1],accel_m_s2[2],gyro_rad[0],gyro_rad[1],gyro_rad[2]', 1, 1],
  [
    `t,${xyz('Acc_?')},${xyz('Gyr_?')}\nTS,g,g,g,dps,dps,dps\n,Smp,Smp,Smp,Smp,Smp,Smp`,
    1 / G,
    DEGREES,
  ],
] as const)('the header %s', async ([header, accFactor, gyroFactor]) => {
  const rows = lines((t, values) => [t, acc(values, accFactor), gyro(values, gyroFactor)]);
  expectSignal(await readText(root, text(header, rows)));
});

test("a browser's plain acceleration is not taken for the one with gravity", async () => {
  const rates = 'rotationRate.alpha,rotationRate.beta,rotationRate.gamma';
  const header = `t,${xyz('acceleration.?')},${xyz('accelerationIncludingGravity.?')},${rates}`;
  const rows = lines((t, values) => [t, 0.1, 0.2, 0.3, acc(values), gyro(values, DEGREES)]);
  expectSignal(await readText(root, text(header, rows)));
});

test.for(['time,source,x,y,z', ''])(
  'rows of two sensors are joined under the header %j',
  async (header) => {
    const rows = lines((t, values) => `${[t, 'ACC', acc(values)]}\n${[t, 'GYRO', gyro(values)]}`);
    expectSignal(await readText(root, text(header, rows)));
  },
);

test.for([
  ['sensor_id', 1, 2],
  ['worn', 'wrist', 'ankle'],
])('rows of two devices are kept apart by %s', async ([name, first, second]) => {
  const rows = lines((t, values) => `${[t, first, acc(values)]}\n${[t, second, acc(values, -1)]}`);
  const dataset = await readText(root, text(`time,${name},ax,ay,az`, rows));
  expectSignal({ ...dataset, recordings: dataset.recordings.slice(0, 1) }, ['acc']);
  expect([dataset.recordings.length, warningsOf(dataset)]).toEqual([
    2,
    expect.stringContaining(name),
  ]);
});

test('files that name their sensor, and times a second apart, are joined', async () => {
  const file = (sensor) =>
    text(
      `t,${xyz('attr_?')}`,
      lines((t, values) => [t, sensor(values)]),
    );
  const files = {
    'acc_2024-02-29_10-00-59.csv': file(acc),
    'gyro_2024-02-29_10-01-00.csv': file(gyro),
  };
  expectSignal(await readData(writeFiles(root, files)));
});

test('JSON with a list for each sensor, and its rate, label and subject beside them', async () => {
  const list = (sensor) =>
    JSON.parse(
      `[${lines((_, values) => {
        const [x, y, z] = sensor(values).map(Number);
        return JSON.stringify({ x, y, z });
      })}]`,
    );
  const facts = { label: 'walk', user: 'ann', sampleRate: 50 };
  const one = await readText(root, JSON.stringify({ ...facts, samples: list(acc) }), {}, 'a.json');
  expectSignal(one, ['acc']);
  expect([one.classes, one.recordings[0].subject]).toEqual([['walk'], 'ann']);
  const timed = (sensor) => list(sensor).map((record, row) => ({ t: row / 50, ...record }));
  const both = JSON.stringify({ accelerometer: timed(acc), gyroscope: timed(gyro) });
  expectSignal(await readText(root, both, {}, 'a.json'));
});
