// Other recorders' ways of writing what the tests of exports and folders cover.
import { join } from 'node:path';
import { readData } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { cwaFile, cwaSectors } from '../support/device-files.js';
import {
  acc,
  angles,
  EPOCH,
  gyro,
  imu,
  labelRuns,
  linear,
  ms,
  samples,
  sensorLogger,
  table,
  vector,
  wall,
  xyz,
} from '../support/exports.js';
import {
  DEGREES,
  expectSignal,
  fixed,
  G,
  HEADER,
  lines,
  readText,
  text,
  warningsOf,
  writeFiles,
} from '../support/recordings.js';

const root = scratchFolder();
const read = (files, options?) => readData(writeFiles(root, files), options);
const positionsOf = ({ channels }) => [...new Set(channels.map(({ position }) => position))];
const bare = (pick, options?) => table('time,x,y,z', (t, values) => [t, pick(values)], options);
const fromZero = () => table(HEADER, (t, values) => [t, fixed(values)]);
const accOnly = (top) => table(`${top}\n${xyz('acc_?')}`, (_, values) => [acc(values)]);

describe('what a file holds', () => {
  test.for([
    ['Acceleration (gravity included)', 'acc'],
    ['accelerometer + gravity', 'acc'],
    ['acceleration, gravity not removed', 'acc'],
    ['acceleration, gravity removed', 'linacc'],
    ['acceleration minus gravity', 'linacc'],
    ['acceleration, gravity not included', 'linacc'],
    ['gravity acceleration', 'gravity'],
  ])('"%s" is %s', async ([comment, sensor]) => {
    const { channels } = await readText(root, `# ${comment}\n${bare(acc)}`);
    expect(channels[0].sensor).toBe(sensor);
  });

  test.for([
    'Sampling rate [1/s]: 50',
    'Sampling: 50 Hz',
    'Recorded with 50 Hz',
    '# 50 Hz',
    'dt = 20 ms',
    'Frecuencia: 50',
  ])('"%s" is a rate', async (line) => {
    expectSignal(await readText(root, accOnly(line)), ['acc']);
  });

  test('a rate in the name is the last resort', async () => {
    const named = await readText(root, accOnly(''), {}, 'walk_50Hz.csv');
    expectSignal(named, ['acc']);
    expect(warningsOf(named)).toContain('as its name says');
    expect((await readText(root, accOnly(''), { rateHz: 20 }, 'walk_50Hz.csv')).rateHz).toBe(20);
  });

  test('a bare x, y and z give way to a named accelerometer', async () => {
    const file = table(`time,x,y,z,${xyz('a?')}`, (t, values) => [t, angles(values), acc(values)]);
    expectSignal(await readText(root, file), ['acc']);
  });

  test('Unix time is a clock in any column, under any name', async () => {
    const file = table(`${xyz('a?')},waktu`, (t, values) => [acc(values), ms(t)]);
    expectSignal(await readText(root, file), ['acc']);
  });

  test('a legend names the codes of the sensors, and devices follow one another', async () => {
    const rows = (code, device, pick) => lines((t, values) => [t, pick(values), code, device]);
    const dataset = await readText(
      root,
      text(
        '% Accelerometer = 0\n% Gyroscope = 1\ntime,x,y,z,Sensor Type,Sensor ID',
        [1, 2].flatMap((device) => [...rows(0, device, acc), ...rows(1, device, gyro)]),
      ),
    );
    expect(dataset.recordings).toHaveLength(2);
    expectSignal({ ...dataset, recordings: dataset.recordings.slice(1) });
  });

  test('SisFall is in counts at 200 Hz, and its paths name the subjects', async () => {
    const file = text(
      '',
      lines((_, values) => [acc(values, 256 / G), gyro(values, 16.384 * DEGREES), '0,0,1024;'], {
        hz: 200,
      }),
    );
    const dataset = await read({ 'SA01/D01_SA01_R01.txt': file, 'SE02/F01_SE02_R01.txt': file });
    expect(dataset.recordings.map(({ subject }) => subject)).toEqual(['SA01', 'SE02']);
    expectSignal({ ...dataset, recordings: dataset.recordings.slice(1) }, undefined, { hz: 200 });
  });

  test.for([wall(0).slice(0, 19).replace('T', ' '), EPOCH])(
    'Empatica may begin with %s',
    async (start) => {
      const top = `${start},${start},${start}\n50,50,50`;
      const dataset = await read({ 'ACC.csv': table(top, (_, values) => [acc(values, 64 / G)]) });
      expectSignal(dataset, ['acc']);
      expect(dataset.recordings[0].start!.seconds).toBe(EPOCH);
    },
  );

  const windows = [0, 1].map(() => samples(64).map(({ values }) => values.slice(0, 3)));
  // A header, then one variable: its flags, its dimensions, its name and no values.
  const matlab = Buffer.concat([
    Buffer.from(`${'MATLAB 5.0'.padEnd(126)}IM`),
    Buffer.from(Uint32Array.of(14, 48, 6, 8, 6, 0, 5, 12, 8, 18, 128, 0, 0x10001, 120).buffer),
  ]);
  test.for([
    ['a.csv', 'orientation', table(['time', xyz('? (deg)')], (t, values) => [t, angles(values)])],
    [
      'a.csv',
      'every 5 s',
      table('time,x,y,z,enmo', (t, values) => [wall(t), acc(values), 1], { hz: 0.2 }),
    ],
    ['a.json', '[2, 64, 3]', JSON.stringify({ x: windows })],
    ['a.mat', '"x" has the shape [8, 18, 128]', matlab],
  ] as const)('%s is refused with "%s", even with a rate', async ([name, cause, contents]) => {
    await expect(readText(root, contents, { rateHz: 50 }, name)).rejects.toThrow(cause);
  });
});

describe('JSON', () => {
  const records = samples().map(({ t, values }) => ({ ts: ms(t), acc: vector(acc(values)) }));
  const keyed = (key, item) =>
    Object.fromEntries(records.map((one, at) => [key(one, at), item(one)]));
  const column = (item) => keyed((_, at) => at, item);
  test.for(
    Object.entries({
      'generated keys': {
        log: keyed(
          (_, at) => `-N${String(at).padStart(18, 'a')}`,
          (one) => one,
        ),
      },
      'times as keys': keyed(
        ({ ts }) => ts,
        ({ acc }) => acc,
      ),
      'numbered cells': {
        time: column(({ ts }) => ts),
        ...Object.fromEntries(xyz('?').map((axis) => [axis, column(({ acc }) => acc[axis])])),
      },
      'a clock inside a payload': records.map((payload) => ({ payload })),
    }),
  )('with %s', async ([, value]) => {
    expectSignal(await readText(root, JSON.stringify(value), {}, 'a.json'), ['acc']);
  });

  test('in a .txt file', async () => {
    expectSignal(await readText(root, JSON.stringify(records), {}, 'a.txt'), ['acc']);
  });

  test('with a list for each class, of which one is a known activity', async () => {
    const file = JSON.stringify({ punch: records, flex: records });
    expect((await readText(root, file, {}, 'a.json')).classes).toEqual(['flex', 'punch']);
  });
});

describe('a side file', () => {
  const unitLength = ([x]) => fixed([0.5 + x / 99, 0.5, 0.7]);
  test.for(
    Object.entries({
      'Rotation.csv': bare(unitLength),
      'Position.csv': bare(angles),
      'orientation/1.csv': bare(unitLength),
      'Accelerometer_calibrated.csv': bare(acc),
      'offsets.csv': 'time,acc_x,acc_y,acc_z\n0,0.1,0.2,9.8\n',
      'reference.csv': table('x,y,z', (_, values) => [angles(values)]),
      'week.csv': 'Start,End,Activity\nMonday,Tuesday,ok\n',
      'scaler.npy': 'pickled',
    }),
  )('%s is named, and changes nothing', async ([name, contents]) => {
    const dataset = await read({ 'Accelerometer.csv': bare(acc), [name]: contents });
    expectSignal(dataset, ['acc']);
    expect(dataset.notices.map(({ message }) => message).join()).toContain(join(name));
  });

  test("is not motion for lying in a sensor's folder", async () => {
    expectSignal(await read({ 'accel/1.csv': bare(acc), 'accel/gps.csv': bare(angles) }), ['acc']);
  });

  test('that is numbered speaks of the files of its number, and an unused list is no warning', async () => {
    const dataset = await read({
      'Accelerometer1.csv': sensorLogger((values) => linear(values, -1)),
      'Metadata1.csv': 'version,device name,platform\n3,x,ios\n',
      'Accelerometer2.csv': sensorLogger(linear, EPOCH + 60),
      'Annotation.csv': 'time,seconds_elapsed,text\n',
    });
    expect(dataset.recordings[0].samples).toEqual(dataset.recordings[1].samples);
    expect(warningsOf(dataset)).not.toContain('Annotation');
  });

  const days = (t) => (EPOCH + t) / 86_400 + 25_569;
  test.for([
    `start,end,label\n${days(1)},${days(3)},walk\n`,
    'date,start,end,label\n45356,10:00:01,10:00:03,walk\n',
  ])("may be a diary with a spreadsheet's dates", async (diary) => {
    const recording = table(HEADER, (t, values) => [wall(t), fixed(values)]);
    const dataset = await read({ 'a.csv': recording, 'diary.csv': diary });
    expect(labelRuns(dataset)).toEqual(['- 50', 'walk 100', '- 50']);
  });
});

describe('grouping', () => {
  const named = (position) =>
    table(['timestamp', xyz(`${position}_Accel_?`)], (t, values) => [ms(t), acc(values)]);
  test.for([
    [['ankle', 'wrist'], { 's_Wrist.csv': named('Wrist'), 's_Ankle.csv': named('Ankle') }],
    [['shimmer8665', 'shimmerb663'], { 'Shimmer_8665.csv': imu(), 'Shimmer_B663.csv': imu() }],
    [
      ['d422cd00a1b2', 'd422cd00c3d4'],
      { '1_D422CD00A1B2.csv': imu(), '2_D422CD00C3D4.csv': imu() },
    ],
    [['pelvis', 'right_fore_arm'], { 'Pelvis.csv': imu(), 'RightForeArm.csv': imu() }],
    [['phone', 'watch'], { 'watch test/Motion.csv': imu(), 'watch test/WatchMotion.csv': imu() }],
  ] as const)('gives the positions %j', async ([positions, files]) => {
    const dataset = await read(files);
    expect(positionsOf(dataset)).toEqual(positions);
    expectSignal(
      dataset,
      positions.map((position) => `${position}_acc`),
    );
  });

  test("goes by the wearer and the position in a device's header, whatever the files are called", async () => {
    const sectors = cwaSectors(Array.from({ length: 480 }, (_, row) => [row % 9, 0, 256]));
    const worn = (who, where) => cwaFile(sectors, `_sc=${who}&_p=${where}`);
    const dataset = await read({
      'a.cwa': worn('ann', 'left+wrist'),
      'b.cwa': worn('bo', 'hip'),
      'c.cwa': worn('ann', 'hip'),
      'd.cwa': worn('bo', 'left+wrist'),
    });
    expect(positionsOf(dataset)).toEqual(['hip', 'left_wrist']);
    expect(dataset.recordings.map(({ subject }) => subject)).toEqual(['ann', 'bo']);
  });

  const begun = (start) => `event,experiment time,system time\nSTART,0,${start}\n`;
  test.for([
    [600, 2],
    [0.5, 1],
  ])('stated starts %s s apart make %s recordings', async ([later, count]) => {
    const dataset = await read({
      'wrist/Raw Data.csv': fromZero(),
      'wrist/meta/time.csv': begun(EPOCH),
      'ankle/Raw Data.csv': fromZero(),
      'ankle/meta/time.csv': begun(EPOCH + later),
    });
    expect(dataset.recordings).toHaveLength(count);
  });

  test('timed takes in the hand and in a pocket are two', async () => {
    const dataset = await read({ 'walk_hand.csv': fromZero(), 'walk_pocket.csv': fromZero() });
    expect(dataset.recordings).toHaveLength(2);
  });

  test('a sensor that was started later is joined by its dates', async () => {
    const file = (pick, start) =>
      table(
        'date time,elapsed (s),x,y,z',
        (t, values) => [wall(t).slice(0, 19), (t - start).toFixed(2), pick(values)],
        { rows: 1000, start },
      );
    const dataset = await read({
      'acc_100000.csv': file(acc, 0),
      'gyro_100005.csv': file(gyro, 5),
    });
    const start = dataset.recordings[0].start!.seconds - EPOCH;
    expectSignal(dataset, undefined, {
      rows: dataset.recordings[0].samples.length / 6,
      start,
      tolerance: 0.3,
    });
    expect(start).toBeCloseTo(5, 1);
  });

  test('sensors whose first clocks differ are joined by their dates', async () => {
    const dataset = await read({
      'acc.csv': table('time,elapsed,x,y,z', (t, values) => [ms(t), t, acc(values)]),
      'gyro.csv': table('elapsed,time,x,y,z', (t, values) => [t, ms(t), gyro(values)]),
    });
    expectSignal(dataset);
  });

  test('folders named after the classes in the files are no people', async () => {
    const file = (label) => table(`${HEADER},label`, (t, values) => [t, fixed(values), label]);
    const files = ['WAL', 'STD'].flatMap((code) =>
      [1, 2].map((n) => [`${code}/${n}.csv`, file(code)]),
    );
    expect((await read(Object.fromEntries(files))).recordings[0].subject).toBeUndefined();
  });

  test('Training Data and test_set are the sides', async () => {
    const { recordings } = await read({
      'Training Data/1.csv': imu(),
      'test_set/1.csv': imu(EPOCH + 60),
    });
    expect(recordings.filter(({ heldOut }) => heldOut).map(({ name }) => name)).toEqual([
      expect.stringContaining('test_set'),
    ]);
  });
});
