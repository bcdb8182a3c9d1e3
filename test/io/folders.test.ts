// Devices worn together, metadata and calendar time.
import { openData, readData, summarize } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { adaptDataset } from '../../dist/data/adapt.js';
import { calendarText } from '../../dist/data/calendar.js';
import { triad } from '../../dist/data/units.js';
import { openForModel } from '../../dist/io/open.js';
import { scratchFolder } from '../support/cli.js';
import {
  acc,
  EPOCH,
  gyro,
  imu,
  labelRuns,
  metaWear,
  ms,
  sensorLogger,
  table,
  wall,
  xyz,
} from '../support/exports.js';
import {
  expectSignal,
  fixed,
  HEADER,
  repairsOf,
  text,
  timesOf,
  warningsOf,
  writeFiles,
} from '../support/recordings.js';
import { referenceFile } from '../support/reference-data.js';

const root = scratchFolder();
const read = (files, options?) => readData(writeFiles(root, files), options);
const positionsOf = ({ channels }) => [...new Set(channels.map(({ position }) => position))];
const fromZero = (rows = 200) => table(HEADER, (t, values) => [t, fixed(values)], { rows });
const clocked = (clock, options?) =>
  table(HEADER, (t, values) => [clock(t), fixed(values)], options);
const modelOf = (...positions) => {
  const channels = positions.flatMap((position) => [
    ...triad('acc', position),
    ...triad('gyro', position),
  ]);
  return {
    channels,
    rateHz: 50,
    scaling: { mean: channels.map(() => 0), std: channels.map(() => 5) },
  };
};

describe('devices worn together', () => {
  /** The second device starts a second later, in the same movement. */
  const pair = (first, second, start = EPOCH) => ({
    [first]: imu(start),
    [second]: imu(start, { start: 1, rows: 150 }),
  });
  const sessions = {
    ...pair('s1_wrist.csv', 's1_ankle.csv'),
    ...pair('s2_wrist.csv', 's2_ankle.csv', EPOCH + 900),
  };

  test.for([
    [['ankle', 'wrist'], pair('walk_wrist.csv', 'walk_ankle.csv')],
    [['left_foot', 'right_foot'], pair('LeftFoot/1.csv', 'RightFoot/1.csv')],
    [['sp', 'sw'], pair('s01_01_sp.csv', 's01_01_sw.csv')],
    [['blue', 'red'], pair('p1_red.csv', 'p1_blue.csv')],
    [['imu1', 'imu2'], pair('IMU_1.csv', 'IMU_2.csv')],
    [['phone', 'watch'], pair('Motion.csv', 'WatchMotion.csv')],
  ] as const)('are one recording with the positions %j', async ([positions, files]) => {
    const dataset = await read(files);
    expect(positionsOf(dataset)).toEqual(positions);
    const sensors = positions.flatMap((position) => [`${position}_acc`, `${position}_gyro`]);
    const { start } = dataset.recordings[0];
    const rows = timesOf(dataset.recordings[0], 12).length;
    expect(rows).toBeGreaterThanOrEqual(150);
    // Within one sample of its start, a device's first value stands in.
    expectSignal(dataset, sensors, { rows, start: start!.seconds - EPOCH, tolerance: 0.3 });
  });

  test('each with a file for each sensor, and told apart by address', async () => {
    const dataset = await read({
      ...metaWear('walk', EPOCH, 'C42732BE255C'),
      ...metaWear('walk', EPOCH, 'D15A99E0417B'),
    });
    expectSignal(dataset, ['c42732be255c_acc', 'd15a99e0417b_gyro']);
  });

  test('with clocks that begin at 0, only if they also end together', async () => {
    const together = await read({ 'a_wrist.csv': fromZero(), 'a_hip.csv': fromZero() });
    expectSignal(together, ['wrist_acc', 'hip_gyro']);
    expect(warningsOf(together)).toContain('--devices apart');
    expect(
      (await read({ 'a_wrist.csv': fromZero(), 'a_hip.csv': fromZero(300) })).recordings,
    ).toHaveLength(2);
  });

  test.for(
    Object.entries({
      'two people at one time': pair('ann_walk.csv', 'bo_walk.csv'),
      'two subjects at one time': pair('s1_wrist.csv', 's2_ankle.csv'),
      'one phone in two places': { 'hand.csv': imu(), 'pocket.csv': imu(EPOCH + 60) },
      'gestures to either side': {
        'arm_swing_left.csv': fromZero(),
        'arm_swing_right.csv': fromZero(),
      },
      'classes on a made-up clock': { 's1/tap.csv': imu(), 's1/flick.csv': imu() },
    }),
  )('are not %s', async ([, files]) => {
    const dataset = await read(files);
    expect([dataset.recordings.length, positionsOf(dataset)]).toEqual([2, [undefined]]);
  });

  test('can be read apart, or one of them alone with all its rows', async () => {
    expect((await read(sessions, { devices: 'apart' })).recordings).toHaveLength(4);
    const wrist = await read(sessions, { channels: ['wrist'] });
    expect([positionsOf(wrist), repairsOf(wrist), wrist.recordings[0].samples.length]).toEqual([
      ['wrist'],
      {},
      1200,
    ]);
  });

  test('take a list of labels that is named after the recording', async () => {
    const dataset = await read({
      ...sessions,
      's2.labels.csv': `start,end,label\n${ms(902)},${ms(903)},walk`,
    });
    expect(labelRuns(dataset, 1)).toEqual(['- 50', 'walk 50', '- 50']);
  });

  test('a model of one device gets each of them', async () => {
    const rows = new Map();
    const stream = await openForModel(writeFiles(root, sessions), modelOf(undefined));
    for await (const { recording, times } of stream.chunks())
      rows.set(recording, (rows.get(recording) ?? 0) + times.length);
    expect([...rows.values()]).toEqual([150, 200, 150, 200]);
    const adapted = adaptDataset(await read(sessions), modelOf(undefined));
    expect(adapted.recordings.map(({ name }) => /\((\w+)\)$/.exec(name)![1])).toEqual([
      'ankle',
      'wrist',
      'ankle',
      'wrist',
    ]);
  });

  test('a model of two devices gets a lone one as both, with a warning', async () => {
    const lone = await read({ 'a.csv': imu() });
    const adapted = adaptDataset(lone, modelOf('ankle', 'wrist'));
    expectSignal(adapted, ['ankle_acc', 'wrist_acc', 'wrist_gyro']);
    expect(warningsOf(adapted)).toContain('--channels ankle or --channels wrist');
    expect(() => adaptDataset(lone, modelOf('ankle', 'hip', 'wrist'))).toThrow(/lacks/);
  });

  test('a real watch and phone keep every sample', async (context) => {
    const zip = referenceFile(context, 'data/samples/timed-walk-raw.zip');
    const dataset = await readData(zip);
    expect([dataset.recordings.length, positionsOf(dataset)]).toEqual([55, ['sp', 'sw']]);
    const rows = dataset.recordings.reduce((sum, { samples }) => sum + samples.length / 12, 0);
    // Only rows from before one device started, or after it stopped, have no partner.
    expect(rows + repairsOf(dataset).unmatched).toBe(63_607);
    expect(rows).toBeGreaterThan(63_000);
  });
});

describe('metadata', () => {
  const untimed = table(xyz('acc_?'), (_, values) => acc(values, -1));
  test.for(
    Object.entries({
      'a.json': JSON.stringify({
        device: { platform: 'iOS' },
        sampleRate: 50,
        activity: 'walk',
        user: { id: 'ann' },
      }),
      'a.meta': text('OS: iOS 17', 'Frequency(Hz): 50', 'Activity: walk', 'Person: ann'),
      'metadata.yaml': text(
        'platform: ios',
        'sampling_rate: 50',
        'label: "walk"',
        'subject_id: ann',
      ),
      'meta/device.csv': text(
        '"property","value"',
        '"platform","iOS"',
        '"sample rate",50',
        '"label","walk"',
        '"user","ann"',
      ),
      'session_info.csv': text('participant;exercise;rate;platform', 'ann;walk;50;ios'),
    }),
  )('counts in %s', async ([name, contents]) => {
    const dataset = await read({ 'a.csv': untimed, [name]: contents });
    expectSignal(dataset, ['acc']);
    expect([dataset.classes, dataset.recordings[0].subject]).toEqual([['walk'], 'ann']);
  });

  test('speaks only of its own recording or folder', async () => {
    const dataset = await read({
      'x/1.csv': imu(),
      'x/1.json': '{"label":"sit","split":"test"}',
      'x/10.csv': imu(),
      'x/info.txt': 'label: walk',
      'y/1.csv': imu(),
    });
    expect([0, 1, 2].flatMap((index) => labelRuns(dataset, index))).toEqual([
      'sit 200',
      'walk 200',
      '- 200',
    ]);
    expect(dataset.recordings.map(({ heldOut }) => heldOut)).toEqual([true, undefined, undefined]);
  });

  test('a manifest gives the sides', async () => {
    const dataset = await read({
      '1.csv': imu(),
      '2.csv': imu(),
      'list.csv': text('file,label,split', '1.csv,sit,train', '2.csv,sit,test'),
    });
    expect(dataset.recordings.map(({ heldOut }) => heldOut)).toEqual([false, true]);
  });

  test('Ann and ann are one subject, across files and within one', async () => {
    const file = (name) => table(`${HEADER},subject`, (t, values) => [t, fixed(values), name(t)]);
    const dataset = await read({
      '1.csv': file((t) => (t < 2 ? 'Ann' : 'ANN')),
      '2.csv': file(() => 'ann'),
    });
    expect(dataset.recordings.map(({ subject }) => subject)).toEqual(['Ann', 'Ann']);
    expect(warningsOf(dataset)).toMatch(/"ANN" and "Ann" are one person[^]*"ann" and "Ann"/);
  });
});

describe('calendar time', () => {
  const startOf = ({ recordings: [{ start }] }) => start && calendarText(start);
  const local = clocked((t) => wall(t));
  test.for([
    ['2024-03-05T10:00:00.000Z', { 'a.csv': imu() }],
    ['2024-03-05T10:00:00.000', { 'a.csv': local }],
    ['2024-03-05T10:00:00.000-05:00', { 'a.csv': clocked((t) => `${wall(t)}-05:00`) }],
    ['2024-03-05T11:00:00.000+01:00', metaWear('a')],
    [
      '2024-03-05T19:00:00.000+09:00',
      {
        'Gyroscope.csv': sensorLogger(gyro),
        'Metadata.csv': 'version,recording timezone,platform\n3,Asia/Tokyo,android',
      },
    ],
    [
      '2024-03-05T10:00:00.000',
      {
        'a.csv': table(['Phone timestamp,sensor timestamp [ns]', xyz('? [mg]')], (t, values) => [
          wall(t),
          ms(t, 8.2e8) * 1e6,
          acc(values, 102),
        ]),
      },
    ],
    [
      '2024-03-05T12:00:00.000+02:00',
      {
        'Raw Data.csv': fromZero(),
        'meta/time.csv': text(
          '"event","experiment time","system time text"',
          '"START",0.0,"2024-03-05 12:00:00.000 UTC+02:00"',
          '"PAUSE",4.0,"2024-03-05 12:00:04.000 UTC+02:00"',
        ),
      },
    ],
    ['2024-03-05T10:00:00.000', { 'a.csv': `Start time: 5 Mar 2024 10:00:00\n${fromZero()}` }],
    [undefined, { 'a.csv': fromZero() }],
  ] as const)('a recording begins at %s (%#)', async ([start, files]) => {
    expect(startOf(await read(files))).toBe(start);
  });

  test('a summary lists the starts, earliest first', async () => {
    const folder = writeFiles(root, {
      '1.csv': imu(EPOCH + 60),
      '2.csv': imu(),
      '3.csv': fromZero(),
    });
    const { starts } = await summarize(await openData(folder, { timeZone: 'America/New_York' }));
    expect(starts.map(({ recording, start }) => `${recording.slice(-5)} ${start}`)).toEqual([
      '2.csv 2024-03-05T05:00:00.000-05:00',
      '1.csv 2024-03-05T05:01:00.000-05:00',
    ]);
  });

  test('a zone settles dates that state none, also as the clocks go back', async () => {
    const change = Date.UTC(2024, 9, 27, 2, 59, 58) / 1000;
    const dataset = await read(
      { 'a.csv': clocked((t) => wall(t < 2 ? t : t - 3600, change)) },
      { timeZone: 'Europe/Berlin' },
    );
    expectSignal(dataset);
    expect(startOf(dataset)).toBe('2024-10-27T02:59:58.000+02:00');
  });

  const diary = (day, hour) => `start,end,label\n${day}${hour}:00:01,${day}${hour}:00:02,walk`;
  const WALK = ['- 50', 'walk 50', '- 100'];
  test.for(['2024-03-05 ', ''])(
    'a local diary (%j) on Unix time needs a zone, and says so',
    async (day) => {
      const files = { 'a.csv': imu(), 'diary.csv': diary(day, 11) };
      expect(warningsOf(await read(files))).toMatch(/taken as UTC.*--time-zone/);
      const dataset = await read(files, { timeZone: 'Europe/Berlin' });
      expect([labelRuns(dataset), warningsOf(dataset)]).toEqual([WALK, '']);
      expect(labelRuns(await read({ ...metaWear('a'), 'diary.csv': diary(day, 11) }))).toEqual(
        WALK,
      );
    },
  );

  test('Unix times on a local recording need one too', async () => {
    const files = {
      'a.csv': local,
      'labels.csv': `start,end,label\n${ms(1 - 3600)},${ms(2 - 3600)},walk`,
    };
    expect(warningsOf(await read(files))).toContain('--time-zone');
    expect(labelRuns(await read(files, { timeZone: '+01:00' }))).toEqual(WALK);
  });

  test.for(['05/03/2024 ', '3/5/24 '])(
    'the recording settles the order of %j, and the flag is named',
    async (day) => {
      const dataset = await read({ 'a.csv': local, 'diary.csv': diary(day, 10) });
      expect([labelRuns(dataset), warningsOf(dataset)]).toEqual([
        WALK,
        expect.stringContaining('--date-order'),
      ]);
    },
  );

  test('a diary for another day names the flags and the start', async () => {
    const dataset = await read(
      { 'a.csv': local, 'diary.csv': diary('05/03/2024 ', 10) },
      { dateOrder: 'mdy' },
    );
    expect(warningsOf(dataset)).toMatch(/begin at 2024-03-05T10:00.*--date-order/);
  });
});
