// The files of a folder in other encodings, separators and spellings.
import { readData } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { acc, gyro, imu, labelRuns, sensorLogger } from '../support/exports.js';
import { expectSignal, text, warningsOf, writeFiles } from '../support/recordings.js';

const root = scratchFolder();
const read = (files, options?) => readData(writeFiles(root, files), options);

describe('every kind of file in a folder, saved in other ways', () => {
  const folder = (day) => ({
    'TotalAcceleration.csv': sensorLogger((values) => acc(values, -1)),
    'Gyroscope.csv': sensorLogger(gyro),
    'Orientation.csv': sensorLogger(gyro),
    'Metadata.csv': text('version,platform,recording timezone', '3,ios,Europe/Berlin'),
    'index.csv': text('file,subject', 'Gyroscope.csv,Zoë'),
    'diary.csv': text('start,end,label', `${day} 11:00:01,${day} 11:00:02,café`),
    'notes.json': '{"weather": "sévère"}',
  });
  const utf16 = (contents) => Buffer.from(`\ufeff${contents}`, 'utf16le');
  const inTables = (change) => (contents, name) =>
    name.endsWith('.csv') ? change(contents) : contents;
  const check = (dataset) => {
    expectSignal(dataset);
    expect([dataset.recordings[0].subject, ...labelRuns(dataset)]).toEqual([
      'Zoë',
      '- 50',
      'café 50',
      '- 100',
    ]);
  };
  const saved = (save) =>
    Object.fromEntries(
      Object.entries(folder('2024-03-05')).map(([name, contents]) => [name, save(contents, name)]),
    );

  test.for(
    Object.entries({
      'a byte-order mark and CRLF': (contents) => `\ufeff${contents.replaceAll('\n', '\r\n')}`,
      'UTF-16': utf16,
      'big-endian UTF-16': (contents) => utf16(contents).swap16(),
      'a title': inTables((contents) => `My export\n\n${contents}`),
      tabs: inTables((contents) => contents.replaceAll(',', '\t')),
      bars: inTables((contents) => contents.replaceAll(',', '|')),
      'semicolons and decimal commas': inTables((contents) =>
        contents.replaceAll(',', ';').replace(/(?<=\d)\.(?=\d)/g, ','),
      ),
      quotes: inTables((contents) => contents.replace(/[^,\n]+/g, '"$&"')),
    }),
  )('%s', async ([, save]) => check(await read(saved(save))));

  test.for(['05.03.2024', '05/03/2024', '03/05/2024', '5 March 2024', 'Mar 5, 2024', '2024/03/05'])(
    'dates as %s',
    async (day) => {
      check(
        await read({
          ...folder(''),
          'diary.csv': text('start;end;label', `${day} 11:00:01;${day} 11:00:02;café`),
        }),
      );
    },
  );

  test('a list with a line break in a cell is read, and one that lacks a column is a warning', async () => {
    const broken = await read({ 'a.csv': imu(), 'labels.csv': 'start,end,label\n1,2,"sit\ndown"' });
    expect(broken.classes).toEqual(['sit down']);
    const short = await read({ 'a.csv': imu(), 'labels.csv': 'start,end\n1,2' });
    expect(warningsOf(short)).toMatch(/labels.csv: passed over/);
  });

  test('a guessed code page is a warning for lists and JSON too', async () => {
    const dataset = await read(saved((contents) => Buffer.from(contents, 'latin1')));
    check(dataset);
    expect(warningsOf(dataset)).toMatch(/diary.csv and 1 other file: .*--encoding/);
    const rows = [0, 1, 2, 3].map((i) => ({ t: i / 50, ax: i, ay: 0, az: 9.8, label: 'café' }));
    expect(
      warningsOf(await read({ 'a.json': Buffer.from(JSON.stringify(rows), 'latin1') })),
    ).toMatch(/a.json: .*--encoding/);
  });
});
