import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { readData } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { decodeNpy } from '../../dist/io/formats/npy.js';
import { scratchFolder } from '../support/cli.js';
import {
  cwaFile,
  cwaSectors,
  geneactivFile,
  geneactivPages,
  gt3xFile,
  gt3xInfo,
  logRecord,
  logRecords,
  START,
} from '../support/device-files.js';
import { expectClose } from '../support/numbers.js';
import {
  DEGREES,
  G,
  HEADER,
  lines,
  readText,
  repairsOf,
  text,
  timesOf,
  warningsOf,
  writeFiles,
} from '../support/recordings.js';
import { referenceFile } from '../support/reference-data.js';

const root = scratchFolder();
const counts = (rows) => Array.from({ length: rows }, (_, i) => [i % 200, -(i % 77), 256]);
const read = (name, bytes, options = {}) => readText(root, bytes, options, name);
const log = (records, fields?) => gt3xFile({ 'log.bin': Buffer.concat(records) }, fields);
const column = ({ samples }, width, from, factor) =>
  [...samples].filter((_, i) => Math.floor((i % width) / 3) === from).map((one) => one * factor);

describe("real files match their makers' and scikit-digital-health's values", () => {
  test.for([
    ['ax3_sample.cwa', 'ax3', 200, 0, 1e-6],
    ['ax6_sample.cwa', 'ax6', 100, 0, 1e-6],
    ['gnactv_sample.bin', 'gnactv', 50, -4 * 3600, 1e-4],
  ] as const)('%s', async ([file, stem, rateHz, offset, tolerance], context) => {
    const path = (name) => referenceFile(context, `data/samples/devices/${name}`);
    const arrays = unzipSync(readFileSync(path(`${stem}_data.npz`)));
    const values = (name) => {
      const array = decodeNpy(name, Buffer.from(arrays[`${name}.npy`]));
      return Array.from({ length: array.size }, (_, i) => array.at(i));
    };
    const dataset = await readData(path(file));
    const [recording] = dataset.recordings;
    const width = dataset.channels.length;
    expect([dataset.recordings.length, dataset.rateHz]).toEqual([1, rateHz]);
    expect(repairsOf(dataset).damaged).toBeUndefined();
    expectClose(column(recording, width, 0, 1 / G), values('accel'), tolerance);
    if (stem === 'ax6') expectClose(column(recording, width, 1, DEGREES), values('gyro'), 1e-6);
    // The reference drops the fraction of each sector's clock, which moves it by up to two samples.
    const times = values('time');
    const errors = timesOf(recording, width).map((time, row) =>
      Math.abs(recording.start.seconds + offset + time - times[row]),
    );
    expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(stem === 'gnactv' ? 1e-5 : 0.03);
  });

  test('example.gt3x', async (context) => {
    const path = (name) => referenceFile(context, `data/samples/devices/${name}`);
    const rows = readFileSync(path('exampleRAW.csv'), 'utf8').trim().split('\n').slice(11);
    const expected = rows.flatMap((row) => row.split(',').map(Number));
    const dataset = await readData(path('example.gt3x'));
    const [recording] = dataset.recordings;
    expectClose(
      column(recording, 3, 0, 1 / G).slice(0, expected.length),
      expected,
      5.1e-4 / Math.max(...expected.map(Math.abs)),
    );
    expect([recording.samples.length, recording.rateHz, repairsOf(dataset)]).toEqual([
      48600,
      90,
      {},
    ]);
    expect(recording).toMatchObject({
      subject: 'example',
      start: { seconds: Date.parse('2019-02-14T08:58:00-05:00') / 1000, zone: '-05:00' },
      device: { model: 'ActiGraph Link', position: 'Waist', range: { acc: 8 * G } },
    });
    expect(warningsOf(dataset)).toMatch(/separate IMU is not read/);
  });
});

describe('headers', () => {
  test('an Axivity states no zone, so --time-zone settles it', async () => {
    const bytes = cwaFile(cwaSectors(counts(240)), '_sc=J%C3%B6rg+7&_p=left+wrist&_h=180');
    const [plain] = (await read('a.CWA', bytes)).recordings;
    expect(plain).toMatchObject({
      subject: 'Jörg 7',
      start: { seconds: expect.closeTo(START, 3), absolute: false },
      device: { serial: '4321', position: 'left wrist', wearer: { height: '180' } },
    });
    const [zoned] = (await read('a.cwa', bytes, { timeZone: 'Europe/Berlin' })).recordings;
    expect(zoned.start.seconds).toBeCloseTo(START - 3600, 3);
  });

  test('a GENEActiv, saved with decimal commas', async () => {
    const pages = geneactivPages(counts(600), { hz: 62.5 }).map((page) =>
      Buffer.from(String(page).replace('62.5', '62,5')),
    );
    const fields = { 'Time Zone': 'GMT +05:30', 'Subject Code': '007  ', 'Number of Pages': 3 };
    const dataset = await read('a.bin', geneactivFile(pages, fields));
    expect(dataset.recordings).toMatchObject([
      { subject: '007', rateHz: 62.5, start: { seconds: START - 19800, zone: '+05:30' } },
    ]);
    expect(warningsOf(dataset)).toMatch(/2 of the 3 pages/);
  });

  test.for([
    ['a.cwa', Buffer.from('time,x,y,z\n'), /a\.cwa has no sound block/],
    ['a.bin', geneactivFile([]), /no pages of samples/],
    ['a.bin', geneactivFile(geneactivPages(counts(300)), { 'y gain': 0 }), /"y gain"/],
    ['a.gt3x', log(logRecords(counts(60))).subarray(0, 300), /damaged or cut-off zip/],
    ['a.gt3x', gt3xFile({}), /no log\.bin or activity\.bin/],
    ['a.gt3x', log([logRecord(2, START, [1, 2])]), /no raw samples/],
    ['a.gt3x', log(logRecords(counts(30)), { 'Sample Rate': 0 }), /"Sample Rate"/],
    ['a.gt3x', log(logRecords(counts(30)), { 'Serial Number': 'X' }), /"Acceleration Scale"/],
    ['a.gt3x', gt3xFile({ 'activity.bin': Buffer.alloc(9) }, { 'Start Date': 0 }), /"Start Date"/],
  ] as const)('%s is refused by cause (%#)', ([name, bytes, cause]) =>
    expect(read(name, bytes)).rejects.toThrow(cause),
  );

  test('a .gt3x that claims to unpack beyond the limit is refused', async () => {
    const bytes = gt3xFile({ 'log.bin': Buffer.alloc(1000) }, {}, 1);
    bytes.writeUInt32LE(2 ** 30, bytes.indexOf('PK\x01\x02') + 24);
    await expect(read('a.gt3x', bytes)).rejects.toThrow(/unpacks to more than/);
  });
});

describe('ActiGraph', () => {
  const firstRow = async (bytes) =>
    [...(await read('a.gt3x', bytes)).recordings[0].samples.slice(0, 3)].map((one) => one / G);

  test("the specification's example of activity.bin", async () => {
    const bytes = Buffer.from('006008EBD007009EBF007008EBF0', 'hex');
    const dataset = await read('a.gt3x', gt3xFile({ 'activity.bin': bytes }));
    const expected = [0.023, 0.018, -0.947, 0.026, 0.021, -0.941, 0.023, 0.021, -0.941];
    expectClose(column(dataset.recordings[0], 3, 0, 1 / G), expected, 5e-4);
  });

  test('the scale comes from the log, else info.txt, else the serial number', async () => {
    const records = logRecords(Array(30).fill([0, 0, 512]));
    const parameters = logRecord(21, START, Buffer.from('000037000000400C', 'hex'));
    const fields = { 'Acceleration Scale': '128,0' };
    expectClose(await firstRow(log([parameters, ...records], fields)), [0, 0, 0.25], 1e-6);
    expectClose(await firstRow(log(records, fields)), [0, 0, 4], 1e-6);
    expectClose(await firstRow(log(records, { 'Serial Number': 'NEO1' })), [0, 0, 512 / 341], 1e-6);
  });

  test('the rotated axes of firmware 1.6.0 are put right', async () => {
    const records = logRecords(Array(30).fill([64, 128, 256]), { type: 0 });
    expectClose(await firstRow(log(records, { Firmware: '1.6.0' })), [0.5, -0.25, 1], 1e-6);
  });

  test('idle sleep is a gap; padding and USB marks are nothing', async () => {
    const dataset = await read(
      'a.gt3x',
      log([
        ...logRecords(counts(60)),
        logRecord(3, START + 2, [8]),
        Buffer.alloc(5),
        logRecord(3, START + 62, [9]),
        ...logRecords(counts(60), { start: START + 62 }),
        logRecord(26, START + 64, [90]),
      ]),
    );
    const { times } = dataset.recordings[0];
    expect([times.length, times[60], repairsOf(dataset)]).toEqual([120, 62, { gap: 1 }]);
    expect(warningsOf(dataset)).toMatch(/60 seconds \(idle sleep\)/);
  });

  test('the zeros that a docked device writes are a gap, and never its start', async () => {
    const zeros = Array(60).fill([0, 0, 0]);
    const dataset = await read(
      'a.gt3x',
      log(logRecords([zeros, counts(30), zeros, counts(30)].flat())),
    );
    const [{ times, start }] = dataset.recordings;
    expect([times.length, times[0], times[30], start.seconds]).toEqual([60, 0, 3, START + 2]);
    expect(repairsOf(dataset)).toEqual({ filler: 120, gap: 1 });
  });

  test('a damaged record inside the zip costs only its second', async () => {
    const bytes = log(logRecords(counts(90)));
    bytes[300] ^= 1;
    const dataset = await read('a.gt3x', bytes);
    expect([dataset.recordings[0].times.length, repairsOf(dataset).damaged]).toEqual([60, 1]);
  });
});

describe('clocks', () => {
  const pagesAt = (...seconds) =>
    geneactivFile(seconds.flatMap((at) => geneactivPages(counts(300), { start: START + at })));

  test.for([
    ['a stray time', [0, 3, 9000, 9, 12], [1200], { damaged: 1, gap: 1 }],
    ['a repeated page', [0, 3, 3, 6], [900], { damaged: 1 }],
    ['a clock set back', [0, 3, -3600, -3597], [600, 600], { restart: 1 }],
    ['an overlap of half a second', [0, 2.5, 5.5, 8.5], [1200], {}],
  ] as const)('%s', async ([, seconds, rows, repairs]) => {
    const dataset = await read('a.bin', pagesAt(...seconds));
    const times = dataset.recordings.map((one) => timesOf(one, 3));
    expect([times.map(({ length }) => length), repairsOf(dataset)]).toEqual([rows, repairs]);
    expect(times[0].every((time, i) => i === 0 || time > times[0][i - 1])).toBe(true);
    const ends = dataset.recordings.at(-1).start.seconds + times.at(-1).at(-1);
    expect(ends).toBeCloseTo(START + seconds.at(-1) + 2.99, 2);
  });
});

describe('among other files', () => {
  const rows = counts(600);
  const FILES = {
    'a.cwa': cwaFile(cwaSectors(rows)),
    'b.bin': geneactivFile(geneactivPages(rows)),
    'c.gt3x': gt3xFile({ 'log.bin': Buffer.concat(logRecords(rows)) }, {}, 1),
    'd.cwa.gz': gzipSync(cwaFile(cwaSectors(rows))),
    'e/log.bin': Buffer.concat(logRecords(rows)),
    'e/info.txt': gt3xInfo(),
    'f.csv': Buffer.from(text(HEADER, lines(undefined, { rows: 600 }))),
    'firmware.bin': Buffer.alloc(99, 7),
    'broken.gt3x': Buffer.from('PK'),
  };

  test.for(['folder', 'zip'])('in a %s', async (kind) => {
    const dataset = await (kind === 'zip'
      ? read('all.zip', zipSync(FILES))
      : readData(writeFiles(root, FILES)));
    expect(dataset.recordings.map(({ samples }) => samples.length)).toEqual(Array(6).fill(1800));
    expect(warningsOf(dataset)).toMatch(/broken\.gt3x: passed over: it is a damaged/);
  });

  test('a .gt3x of several blocks is read from inside a zip', async () => {
    const inner = log(logRecords(counts(120_000)));
    const [alone, zipped] = [
      await read('a.gt3x', inner),
      await read('a.zip', zipSync({ 'a.gt3x': inner }, { level: 0 })),
    ].map(({ recordings }) => Buffer.from(recordings[0].samples.buffer));
    expect([alone.length, alone.equals(zipped)]).toEqual([12 * 120_000, true]);
  });

  test("a diary in local time labels a device's file, and notes do not stop it", async () => {
    const dataset = await readData(
      writeFiles(root, {
        'wrist.bin': geneactivFile(geneactivPages(rows), { 'Time Zone': 'GMT -05:00' }),
        'labels.csv': 'start,end,label\n2024-02-29 23:59:59,2024-03-01 00:00:01,walk\n',
        'notes.txt': 'Worn all day.',
      }),
    );
    const { labels } = dataset.recordings[0];
    expect([dataset.classes, labels.indexOf(0), labels.lastIndexOf(0)]).toEqual([
      ['walk'],
      200,
      399,
    ]);
  });

  test('a table that is named .bin is still a table', async () => {
    const folder = writeFiles(root, { 'a.bin': text(HEADER, lines()) });
    expect((await readData(join(folder, 'a.bin'))).channels).toHaveLength(6);
  });
});
