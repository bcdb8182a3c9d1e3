// Workbooks, Parquet and Label Studio's exports.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { readData } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { calendarText } from '../../dist/data/calendar.js';
import { scratchFolder } from '../support/cli.js';
import { acc, imu, labelRuns, ms, table, wall, xyz } from '../support/exports.js';
import { expectSignal, readText, text, warningsOf, writeFiles } from '../support/recordings.js';

const root = scratchFolder();
const read = (files, options?) => readData(writeFiles(root, files), options);
const saved = JSON.parse(readFileSync(new URL('vectors/sheets.json', import.meta.url), 'utf8'));
const file = (name) => Buffer.from(saved[name], 'base64');

test.for([
  ['dates.xlsx', expect.stringMatching(/^2024-03-05T(10:00:00.000|09:59:59.999)$/)],
  ['sensors.xlsx', undefined],
  ['index.parquet', '2024-03-05T10:00:00.000'],
  ['zoned.parquet', '2024-03-05T10:00:00.000Z'],
  ['structs.parquet', '2024-03-05T10:00:00.000Z'],
])('%s is read alone, in a folder and in a zip', async ([name, began]) => {
  for (const dataset of [
    await readText(root, file(name), {}, name),
    await read({ [name]: file(name) }),
    await read({ 'all.zip': zipSync({ [name]: file(name) }) }),
  ]) {
    // A workbook's dates may be read a millisecond early.
    expectSignal(dataset, ['acc', 'gyro'], {
      rows: 40,
      tolerance: name === 'dates.xlsx' ? 0.02 : 1e-5,
    });
    const { start } = dataset.recordings[0];
    expect(start && calendarText(start)).toEqual(began);
  }
});

test("a workbook's name labels all its sheets", async () => {
  const files = { 'walk_1.xlsx': file('sensors.xlsx'), 'sit_1.xlsx': file('sensors.xlsx') };
  for (const options of [{}, { pattern: '{label}_*.xlsx' }])
    expect((await read(files, options)).classes).toEqual(['sit', 'walk']);
});

test('a workbook is a list of labels too, and a copy of a CSV is not read twice', async () => {
  const dataset = await read({
    'a.csv': imu(),
    'a.xlsx': file('dates.xlsx'),
    'labels.xlsx': file('labels.xlsx'),
  });
  expect([dataset.recordings.length, ...labelRuns(dataset)]).toEqual([
    1,
    '- 10',
    'sit 20',
    '- 170',
  ]);
});

test.for([
  ['a.xlsx', file('dates.xlsx').subarray(0, 900), /a\.xlsx is a damaged/],
  ['a.parquet', file('zoned.parquet').subarray(0, 900), /a\.parquet does not open as Parquet/],
  ['a.parquet', file('lists.parquet'), /a list in each cell/],
] as const)(
  '%s is refused by its cause, and costs a folder nothing (%#)',
  async ([name, bytes, cause]) => {
    await expect(readText(root, bytes, {}, name)).rejects.toThrow(cause);
    expect(warningsOf(await read({ [name]: bytes, 'b.csv': imu() }))).toContain(name);
  },
);

describe('Label Studio', () => {
  const region = (start, end, label) => ({
    start,
    end,
    instant: start === end,
    timeserieslabels: [label],
  });
  const result = (regions) => regions.map((value) => ({ type: 'timeserieslabels', value }));
  const url = '/data/upload/3/0a1b2c3d-b.csv';
  const cell = (value) => `"${JSON.stringify(value).replaceAll('"', '""')}"`;
  const EXPORTS = {
    JSON: (regions) => [
      'project.json',
      JSON.stringify([
        {
          annotations: [{ result: result(regions) }, { was_cancelled: true, result: [] }],
          predictions: [{ result: result([{ ...regions[0], timeserieslabels: ['guess'] }]) }],
          data: { csv: url },
        },
      ]),
    ],
    'JSON-MIN': (regions) => [
      'project.json',
      JSON.stringify([{ csv: '/data/local-files/?d=my%20study/b.csv', id: 1, label: regions }]),
    ],
    CSV: (regions) => [
      'project.csv',
      text('annotator,csv,id,label', `1,${url},1,${cell(regions)}`),
    ],
  };
  const timed = (clock) => table(['time', xyz('acc_?')], (t, values) => [clock(t), acc(values)]);
  const CLOCKS = {
    'Unix time': [imu(), (t) => ms(t)],
    dates: [timed(wall), (t) => wall(t).replace('T', ' ')],
    'an uptime': [timed((t) => ms(t, 0.3)), (t) => ms(t, 0.3)],
    'row numbers': [
      table(`Rate: 50 Hz\n${xyz('acc_?')}`, (_, values) => acc(values)),
      (t) => 50 * t,
    ],
  };
  test.for(
    Object.keys(EXPORTS).flatMap((form) => Object.keys(CLOCKS).map((clock) => [form, clock])),
  )('%s on %s labels from the first sample to the last', async ([form, clock]) => {
    const [recording, at] = CLOCKS[clock];
    const [name, contents] = EXPORTS[form]([
      region(at(1), at(2), 'walk'),
      region(at(3), at(3), 'tap'),
    ]);
    const folder = writeFiles(root, { 'a.csv': recording, 'b.csv': recording, [name]: contents });
    for (const options of [{}, { labels: join(folder, name) }]) {
      const dataset = await readData(folder, options);
      expect([labelRuns(dataset), labelRuns(dataset, 1)]).toEqual([
        ['- 200'],
        ['- 50', 'walk 51', '- 49', 'tap 1', '- 49'],
      ]);
    }
  });
});
