// One test for each kind of export that recorders write, read with no options.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertData, readData } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import {
  acc,
  angles,
  EPOCH,
  gravity,
  gyro,
  imu,
  labelRuns,
  linear,
  metaWear,
  ms,
  ns,
  samples,
  sensorLogger,
  table,
  wall,
  xyz,
} from '../support/exports.js';
import {
  expectSignal,
  fixed,
  G,
  lines,
  readText,
  text,
  timesOf,
  warningsOf,
  writeFiles,
} from '../support/recordings.js';
import { referenceFile } from '../support/reference-data.js';

const root = scratchFolder();
const read = (files, options?) => readData(writeFiles(root, files), options);
const one = (dataset, index) => ({ ...dataset, recordings: [dataset.recordings[index]] });
const timed = (names, pick) => table(['time', names], (t, values) => [t, pick(values)]);
const quaternion = (t) => fixed([Math.sin(t / 9), 0, 0, Math.cos(t / 9)]);
const commented = (title, columns, pick) =>
  text(
    `#${title}`,
    `#timestamp(ns),${columns}`,
    Array(9).fill('#Age: 30'),
    '',
    '@DATA',
    lines((t, values) => [ns(t, 900), pick(values)]),
  );
const watchHeader = [
  'time,seconds_elapsed',
  ...['rotationRate', 'gravity', 'acceleration'].map((name) =>
    [...'XYZ'].map((axis) => name + axis),
  ),
];

describe('a file beside a recording is no signal and no labels', () => {
  test.for(
    Object.entries({
      'Metadata.csv':
        'version,device name,platform,sensors,sampleRateMs\n3,Pixel,android,Accelerometer|Gravity|Gyroscope|Light,10|10|10|10',
      'info.txt': text(
        'Data from x, y, and z axis are given from start to end, with a name.',
        'Time is from the start of the session, see the text to follow.',
        'It runs from one to two.',
      ),
      'notes.json': JSON.stringify({
        Trial: 1,
        Left: samples(20).map(({ t }) => [t, t + 1]),
        Right: samples(20).map(({ t }) => [t, t + 2, t + 3]),
      }),
      'RotationVector.csv': table('time,X,Y,Z,cos', (t) => [ms(t), quaternion(t)]),
      'Game.csv': table('time,x,y,z,w', (t) => [ms(t), quaternion(t)]),
      'run_q.txt': text(lines((t) => [ms(t), quaternion(t)])),
      'Euler Angles.csv': table('time,x,y,z', (t, values) => [ms(t), angles(values)]),
      'marker.csv': table('time,x,y,z', (t, values) => [ms(t), angles(values)]),
      'ppg.txt': text(lines((t, values) => [ms(t), angles(values)])),
      'calibration.csv': text('acc_x,acc_y,acc_z', '0.1,0.2,0.1', '1.01,0.99,1.02'),
      'counts.csv': table('time,acc_x,acc_y,acc_z', (_, __, i) => [ms(i), i % 7, 40, i % 3]),
      'laps.csv': text('start,end,name', '0,1,first', '1,2,second'),
      'metadata.csv': text('subject,age', '1,30', '2,41'),
      'broken.json': '{"samples": [',
    }),
  )('%s', async ([name, contents]) => {
    const dataset = await read({ 'run.csv': imu(), [name]: contents });
    expectSignal(dataset);
    expect([dataset.channels.length, dataset.classes, dataset.recordings[0].subject]).toEqual([
      6,
      [],
      undefined,
    ]);
    expect(dataset.notices.map(({ message }) => message).join()).toContain(name);
  });

  test('angles under a comment are not acceleration, and the comments give the label', async () => {
    const about = 'Recorded\n#Activity: 9 - WAL - Walking - 4s\n#Subject ID: 7';
    const dataset = await read({
      'WAL_acc_7_1.txt': commented(about, 'x,y,z(m/s^2)', acc),
      'WAL_gyro_7_1.txt': commented(about, 'x,y,z(rad/s)', gyro),
      'WAL_ori_7_1.txt': commented(about, 'Azimuth,Pitch,Roll(degrees)', angles),
    });
    expectSignal(dataset);
    expect([dataset.classes, dataset.recordings[0].subject]).toEqual([['WAL'], '7']);
  });

  test.for([
    [/orientation/, 'Quaternion.csv', table('time,w,x,y,z', (t) => [t, quaternion(t)])],
    [
      /activity counts/,
      'a.csv',
      table('Line,Date,Time,Activity,Light,Marker', (_, __, i) => [
        i,
        wall(30 * i)
          .slice(0, 19)
          .split('T'),
        (37 * i) % 90,
        5.5,
        0,
      ]),
    ],
  ] as const)('given alone, it is refused as %s', async ([message, name, contents]) => {
    await expect(readText(root, contents, {}, name)).rejects.toThrow(message);
  });

  test('a recording with a fault still stops the folder', async () => {
    const untimed = table(xyz('acc_?'), (_, values) => acc(values));
    await expect(read({ '1.csv': imu(), '2.csv': untimed })).rejects.toThrow(/2.csv.*--rate/);
  });
});

describe('the files of one recording are found', () => {
  const turned = (values) => acc([values[0], -values[2], values[1]]);
  test.for(
    Object.entries({
      "a watch's uncalibrated twin": {
        'WatchAccelerometerUncalibrated.csv': sensorLogger((values) => acc(values, 0.1)),
        'WristMotion.csv': table(watchHeader, (t, values) => [
          ns(t),
          t,
          gyro(values),
          gravity(values, 1 / G),
          linear(values, 1 / G),
        ]),
      },
      'a rotated copy': {
        'R1_accel.csv': timed(xyz('accel_?_list'), acc),
        'R1_gyro.csv': timed(xyz('gyro_?_list'), gyro),
        'R1_vertical_accel.csv': timed(xyz('vertical_accel_?'), turned),
      },
      'a copy under any other word': {
        'sensors.csv': timed([xyz('acc_?'), xyz('gyro_?')], fixed),
        'levelled.csv': timed(xyz('? (m/s2)'), turned),
      },
      'names that share nothing but their clock': {
        'bmi160.csv': table(['time', xyz('acc_?')], (t, values) => [ms(t), acc(values)]),
        'l3gd20.csv': table(['time', xyz('gyro_?')], (t, values) => [ms(t), gyro(values)]),
      },
      'Unix times in the names': {
        [`acc_${ms(0.9)}.csv`]: timed(xyz('?'), acc),
        [`gyro_${ms(1.2)}.csv`]: timed(xyz('?'), gyro),
      },
    }),
  )('%s', async ([, files]) =>
    expectSignal(await read(files), ['acc', 'gyro'], { tolerance: 1e-4 }),
  );

  test('numbered pairs are two recordings', async () => {
    const dataset = await read({
      'TotalAcceleration.csv': sensorLogger(acc),
      'TotalAcceleration2.csv': sensorLogger(acc, EPOCH + 600),
      'Gyroscope.csv': sensorLogger(gyro),
      'Gyroscope2.csv': sensorLogger(gyro, EPOCH + 600),
    });
    expect(dataset.recordings).toHaveLength(2);
    for (const index of [0, 1]) expectSignal(one(dataset, index));
  });

  test('a recording that lacks a sensor is left out and named, unless that sensor is not wanted', async () => {
    const files = {
      ...metaWear('A-walk'),
      ...metaWear('A-sit', EPOCH + 60),
      ...metaWear('B-sit', EPOCH + 120),
    };
    delete files[Object.keys(files).findLast((name) => name.includes('Accel'))!];
    const dataset = await read(files);
    expect([dataset.channels.length, dataset.recordings.length]).toEqual([6, 2]);
    expect(warningsOf(dataset)).toMatch(/Left out 1 recording of 3 for lacking acc.*B-sit/);
    expect((await read(files, { channels: ['gyro'] })).recordings).toHaveLength(3);
  });

  test("a word in every file's name is no part of the label", async () => {
    const names = ['A-jump', 'A-walk', 'B-jump', 'B-walk'];
    const dataset = await read(
      Object.assign({}, ...names.map((name, i) => metaWear(name, EPOCH + 60 * i))),
    );
    expect([dataset.classes, dataset.recordings.map(({ subject }) => subject).join('')]).toEqual([
      ['jump', 'walk'],
      'AABB',
    ]);
  });

  test('HAPT is known by its names', async () => {
    const file = (pick) => text(lines((_, values) => pick(values).join(' ')));
    const dataset = await read({
      'RawData/acc_exp03_user02.txt': file((values) => acc(values, 1 / G)),
      'RawData/gyro_exp03_user02.txt': file(gyro),
      'RawData/labels.txt': text('1 1 1 1 200', '3 2 5 11 50', '3 2 7 51 200'),
    });
    expectSignal(dataset);
    expect([dataset.recordings[0].subject, ...labelRuns(dataset)]).toEqual([
      '2',
      '- 10',
      'STANDING 40',
      'STAND_TO_SIT 150',
    ]);
  });
});

describe('what a table says in other words', () => {
  const untimed = table(xyz('Acc_?'), (_, values) => acc(values));
  test.for([
    'Acquisition frequency: 50 Hz',
    '# sampled @ 50Hz',
    'Sampling interval (ms): 20',
    'sample period = 0.02 s',
    '50 samples per second',
    'Low-pass filter frequency: 10 Hz\nRecording rate (Hz);50',
  ])('the rate in %j', async (line) =>
    expectSignal(await readText(root, `${line}\n${untimed}`), ['acc']),
  );

  test('a first column of seconds under any name, below a row of devices', async () => {
    const names = [xyz('acc_?'), xyz('gyr_?')];
    const header = `sensor,${Array(6).fill('left_foot')},${Array(6).fill('right_foot')}\naxis,${names},${names}`;
    const dataset = await readText(
      root,
      table(header, (t, values) => [t, fixed(values, -1), fixed(values)]),
    );
    expectSignal(dataset, ['right_foot_acc', 'right_foot_gyro']);
  });

  test.for([
    `# Data format: "%int(ChipTimeUS),${[...'XYZ'].map((axis) => `%float(RawAccel${axis})`)}"`,
    '// columns = time_us,ax,ay,az',
  ])('names inside %j', async (header) => {
    expectSignal(
      await readText(
        root,
        table(header, (t, values) => [Math.round(t * 1e6), acc(values)]),
      ),
      ['acc'],
    );
  });

  test.for([
    ['Acceleration, with gravity.', 'acc'],
    ['Acceleration (excluding gravity)', 'linacc'],
  ])("the comment %j overrides the file's name", async ([title, sensor]) => {
    expectSignal(await readText(root, commented(title, 'x,y,z(m/s^2)', acc), {}, 'gravity.txt'), [
      sensor,
    ]);
  });

  test("earphones give acceleration in g and gravity in m/s², with Apple's sign", async () => {
    const dataset = await read({
      'Headphone.csv': table(watchHeader, (t, values) => [
        ns(t),
        t,
        gyro(values),
        gravity(values, -1),
        linear(values, -1 / G),
      ]),
      'Metadata.csv': text(
        'version,device name,platform,standardisation',
        '3,iPhone13,2,ios,false',
      ),
    });
    expectSignal(dataset);
  });

  test('rows of zeros are a gap', async () => {
    const dataset = await readText(
      root,
      table(`Sample rate: 50\n${xyz('acc_?')}`, (t, values) =>
        t >= 1 && t < 3 ? [0, 0, 0] : acc(values),
      ),
    );
    expectSignal(dataset, ['acc'], { rows: 100 });
  });

  test('rows stamped as their packet arrived are spread', async () => {
    const dataset = await readText(
      root,
      table(['time', xyz('acc_?')], (_, values, i) => [
        Math.floor(i / 25) / 2 + (i % 25) / 5000,
        acc(values),
      ]),
    );
    expect(timesOf(dataset.recordings[0], 3).at(-1)).toBeCloseTo(3.98, 1);
  });
});

test.for(['exports', 'inputs', 'folders'])(
  'every case in the reference %s gives what it should',
  async (set, context) => {
    const folder = referenceFile(context, set);
    const cases = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
    const out = join(root, 'converted.csv');
    for (const [name, wanted] of Object.entries<Record<string, never>>(cases)) {
      // Paths that are in doubt are a question, and here the answer is the first reading.
      const ask = async ({ choices }) => choices[0].pattern;
      const converted = convertData(join(folder, name), out, { read: { ask } });
      if (wanted.error) {
        await expect(converted, name).rejects.toThrow(wanted.error);
        continue;
      }
      const { notices } = await converted;
      const [header, ...rows] = readFileSync(out, 'utf8')
        .trim()
        .split('\n')
        .map((line) => line.split(','));
      const first = (column) => rows[0][header.indexOf(column)];
      expect([wanted.rows].flat(), name).toContain(rows.length);
      expect(Math.abs(Number(rows.at(-1)![0]) - wanted.lastTime), name).toBeLessThan(
        wanted.timeTolerance ?? 0.002,
      );
      const said = notices.map(({ message }) => message).join();
      if (/^(digit-classes|centi-counts)/.test(name)) {
        expect([said, first('label')], name).toEqual([
          expect.stringContaining(wanted.orAsks),
          undefined,
        ]);
        continue;
      }
      if ('subject' in wanted) expect(first('subject') ?? '', name).toBe(wanted.subject);
      for (const [column, value] of Object.entries<number>(wanted.firstRow))
        expect(Number(first(column)), `${name} ${column}`).toBeCloseTo(value, 2);
      if (wanted.label) expect(first('label'), name).toBe(wanted.label);
    }
  },
);
