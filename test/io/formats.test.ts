import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cutWindows, readData, splitDataset, subjectsOf } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/numbers.js';
import {
  expectSignal,
  fixed,
  G,
  lines,
  readText,
  repairsOf,
  text,
  writeFiles,
} from '../support/recordings.js';
import { referenceFile } from '../support/reference-data.js';

const root = scratchFolder();
const vectors = JSON.parse(readFileSync(new URL('vectors/arrays.json', import.meta.url), 'utf8'));
const FILES = Object.fromEntries(
  Object.entries(vectors).map(([name, data]) => [name, Buffer.from(data as string, 'base64')]),
);
const arrays = writeFiles(root, FILES);
const named = ({ recordings, classes }) =>
  recordings.map(({ labels, subject }) => `${classes[labels?.[0]] ?? '-'} ${subject ?? '-'}`);
const range = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);

describe('arrays', () => {
  test.for([
    ['plain.npz', ['1 7', '- 8']],
    ['packed.npz', ['gå -', 'sit -']],
    ['one-hot.npz', ['2 -', '0 -']],
    ['fortran.npy', ['- -', '- -']],
    ['channels-first.npy', ['- -', '- -']],
  ] as const)('%s', async ([name, expected]) => {
    const dataset = await readData(join(arrays, name));
    expect([named(dataset), [...dataset.recordings[1].samples]]).toEqual([expected, range(48, 48)]);
    expect(cutWindows(dataset).starts).toEqual(Uint32Array.of(0, 16));
  });

  test('x.npy finds y.npy beside it', async () => {
    const folder = writeFiles(root, { 'x.npy': FILES['fortran.npy'], 'y.npy': FILES['y.npy'] });
    for (const path of [folder, join(folder, 'x.npy')])
      expect(named(await readData(path))).toEqual(['run -', 'sit -']);
  });

  test('pickled objects are refused', () =>
    expect(readData(join(arrays, 'objects.npz'))).rejects.toThrow(/Python objects/));

  test.for([
    ['later', 151],
    ['2016', 51],
  ] as const)('UniMiB SHAR, the %s release', async ([release, length]) => {
    const dataset = await readData(join(arrays, release));
    expect([named(dataset), dataset.preset.window]).toEqual([['Fall 5', 'Walk 6'], length]);
    expect([...dataset.recordings[1].samples.slice(3, 6)]).toEqual(
      [3, 4, 5].map((row) => row * length + 1),
    );
  });

  test('UEA files, with a missing value and their own split', async () => {
    const file = (...cases) =>
      text('# note', '@problemName x', '@classLabel true a b', '@data', cases);
    const folder = writeFiles(root, {
      'P_TRAIN.ts': file('1,?,3:4,5,6:a', '0,1,0:2,0,2:b'),
      'P_TEST.ts': file('7,8,9:1,1,1:b'),
    });
    const dataset = await readData(folder);
    expect([...dataset.recordings[1].samples]).toEqual([1, 4, 2, 5, 3, 6]);
    const { by, test: held } = splitDataset(dataset);
    expect([by, held.starts.length, repairsOf(dataset)]).toEqual(['source', 1, { filled: 1 }]);
    await expect(readText(root, file('1,2:3,4:a', '1,2:b'), {}, 'a.ts')).rejects.toThrow(
      /line 6: 1 dimensions/,
    );
  });

  test('Edge Impulse takes its label from the name', async () => {
    const sensors = ['accX', 'accY', 'accZ'].map((name) => ({ name, units: 'm/s2' }));
    const values = lines((_, all) => all.slice(0, 3)).map((row) => row.split(',').map(Number));
    const dataset = await readText(
      root,
      JSON.stringify({ payload: { interval_ms: 20, sensors, values } }),
      {},
      'wave.2f9a.json',
    );
    expectSignal(dataset, ['acc']);
    expect(dataset.classes).toEqual(['wave']);
  });
});

describe('data sets, on invented files in their layouts', () => {
  test('UCI HAR', async () => {
    const signals = ['total_acc', 'body_acc', 'body_gyro'].flatMap((signal) =>
      [...'xyz'].map((axis) => `${signal}_${axis}`),
    );
    const side = (name, subject) => ({
      [`${name}/y_${name}.txt`]: '4\n1\n',
      [`${name}/subject_${name}.txt`]: `${subject}\n${subject}\n`,
      ...Object.fromEntries(
        signals.map((signal, c) => [
          `${name}/Inertial Signals/${signal}_${name}.txt`,
          text(
            [0, 1].map((w) =>
              range(128)
                .map((t) => `  ${(c + w + t / 1000).toExponential(7)}`)
                .join(''),
            ),
          ),
        ]),
      ),
    });
    const files = { ...side('train', 1), ...side('test', 2) };
    const dataset = await readData(writeFiles(root, files));
    expect(named(dataset)).toEqual(['SITTING 1', 'WALKING 1', 'SITTING 2', 'WALKING 2']);
    expectClose(
      dataset.recordings[1].samples.slice(18, 27),
      range(9).map((c) => (c + 1.002) * (c < 6 ? G : 1)),
    );
    await expect(
      readData(writeFiles(root, { ...files, 'test/y_test.txt': '4\n' })),
    ).rejects.toThrow(/has 2 rows and .*y_test.txt has 1/);
  });

  test('MotionSense', async () => {
    const header = [
      'attitude.roll,attitude.pitch,attitude.yaw',
      ...['gravity', 'rotationRate', 'userAcceleration'].map((name) =>
        [...'xyz'].map((axis) => `${name}.${axis}`),
      ),
    ];
    const rows = lines((_, [x, y, z, ...gyro], i) => [
      i,
      0,
      0,
      0,
      0,
      0,
      1,
      ...gyro,
      x / G,
      y / G,
      z / G - 1,
    ]);
    const dataset = await readData(
      writeFiles(root, { 'A_DeviceMotion_data/wlk_7/sub_12.csv': text(`,${header}`, rows) }),
    );
    expectSignal(dataset);
    expect(named(dataset)).toEqual(['wlk 12']);
  });

  test('DSADS', async () => {
    const dataset = await readData(
      writeFiles(root, { 'data/a17/p3/s05.txt': text(lines(() => range(45), { rows: 125 })) }),
    );
    const set = cutWindows(dataset, { channels: ['right_leg_acc'] });
    expect([named(dataset), set.length, set.rateHz, [...set.samples.slice(0, 3)]]).toEqual([
      ['rowing 3'],
      125,
      25,
      [27, 28, 29],
    ]);
  });

  test('WISDM, with its semicolons', async () => {
    const rows = lines(
      (t, values) =>
        `33,Jogging,${49105962326000 + Math.round(t * 1e9)},${fixed(values.slice(0, 3))};`,
      { hz: 20 },
    );
    const contents = text(rows).replace(';\n', ';').replace(';\n', ',;\n\n');
    const dataset = await readText(root, contents, {}, 'WISDM_ar_v1.1_raw.txt');
    expectSignal(dataset, ['acc']);
    expect([named(dataset), cutWindows(dataset).length]).toEqual([['Jogging 33'], 200]);
  });

  test('PAMAP2', async () => {
    const imu = (values) => [30.5, ...values.slice(0, 3), ...values, 10, 20, 30, 1, 0, 0, 0];
    const rows = lines(
      (t, values, i) =>
        [
          (8 + t).toFixed(2),
          i < 100 ? 0 : 24,
          i % 11 ? 'NaN' : 104,
          ...imu(values),
          ...imu(values),
          ...imu(values),
        ].join(' '),
      { hz: 100, rows: 700 },
    );
    const dataset = await readData(
      writeFiles(root, {
        'Protocol/subject105.dat': text(rows),
        'Optional/subject105.dat': text(rows),
      }),
    );
    expectSignal(dataset, ['hand_acc', 'ankle_gyro', 'chest_acc6g'], { rows: 700 });
    const set = cutWindows(dataset);
    expect([named(dataset), set.classes, set.channels.length, set.length, set.hop]).toEqual([
      ['- 105'],
      ['rope jumping'],
      36,
      171,
      38,
    ]);
  });

  test('HHAR joins each device with its own gyroscope', async () => {
    const device = (name, from, sign) =>
      lines((t, values, i) => [
        i,
        1424696633908 + Math.floor(i / 4),
        1424696631913248572n + BigInt(Math.round(t * 1e9)),
        ...fixed(values.slice(from, from + 3), sign),
        'a',
        'nexus4',
        name,
        'sit',
      ]);
    const header = 'Index,Arrival_Time,Creation_Time,x,y,z,User,Model,Device,gt';
    const dataset = await readData(
      writeFiles(root, {
        'Phones_accelerometer.csv': text(
          header,
          device('n_1', 0, 1),
          device('old', 0, 1),
          device('n_2', 0, -1),
        ),
        'Phones_gyroscope.csv': text(header, device('n_2', 3, -1), device('n_1', 3, 1)),
      }),
    );
    expectSignal({ ...dataset, recordings: dataset.recordings.slice(0, 1) });
    expect([...dataset.recordings[1].samples]).toEqual(
      [...dataset.recordings[0].samples].map((value) => -value),
    );
    expect([named(dataset), repairsOf(dataset)]).toEqual([['sit a', 'sit a'], { unmatched: 200 }]);
  });

  test('HASC', async () => {
    const file = text(
      lines((t, values) => [9656 + t, ...fixed(values.slice(0, 3), 1 / G)], {
        hz: 100,
        rows: 1600,
      }),
    );
    const dataset = await readData(writeFiles(root, { '2_walk/person101/HASC1002-acc.csv': file }));
    expectSignal(dataset, ['acc'], { rows: 1600 });
    expect([named(dataset), [...cutWindows(dataset).times]]).toEqual([
      ['walk person101'],
      [5, 7.56],
    ]);
  });
});

describe('the real files', () => {
  test.for([
    ['uci-har.zip', 9, 10_299, 2947],
    ['motionsense.zip', 6, 21_539, 4613],
    ['dsads-quarter.zip', 30, 2280, 570],
    ['samples/uea', 6, 80, 40],
  ] as const)('%s has its published windows', async ([name, channels, all, tested], context) => {
    const {
      train,
      validation,
      test: held,
    } = splitDataset(await readData(referenceFile(context, `data/${name}`)));
    const total = train.starts.length + validation.starts.length + held.starts.length;
    expect([train.channels.length, total, held.starts.length]).toEqual([channels, all, tested]);
  });

  test('the excerpts', async (context) => {
    const read = (name) => readData(referenceFile(context, `data/samples/${name}`));
    const [unimib, hasc, hhar] = [
      await read('unimib-shar'),
      await read('hasc'),
      await read('hhar'),
    ];
    expect([
      unimib.recordings.length,
      unimib.classes.length,
      subjectsOf(cutWindows(unimib)).length,
    ]).toEqual([1699, 8, 30]);
    expectClose(
      unimib.recordings[0].samples.slice(0, 4),
      [3.60574465, -7.89642207, -0.88803922, 3.89480389],
    );
    expect([
      hasc.rateHz,
      hasc.classes.length,
      hhar.rateHz,
      hhar.classes.length,
      hhar.channels.length,
    ]).toEqual([100, 6, 200, 6, 6]);
  });
});
