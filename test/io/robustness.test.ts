import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { cutWindows, readData } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { csvRows } from '../../dist/io/csv.js';
import { parsed, readNumber } from '../../dist/io/table/numbers.js';
import { scratchFolder } from '../support/cli.js';
import { HEADER, lines, readText, text, writeFiles } from '../support/recordings.js';

const root = scratchFolder();
const RUNS = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 60),
  endOnFailure: true,
};
const vectors = JSON.parse(readFileSync(new URL('vectors/arrays.json', import.meta.url), 'utf8'));
const vector = (name) => Buffer.from(vectors[name], 'base64');
const TABLE = text(
  `${HEADER},label,subject`,
  lines((t, values) => [t, ...values.map((one) => one.toFixed(2)), 'walk', 's1'], { rows: 40 }),
);

/** Each is a valid folder, whose first file is then damaged. */
const FOLDERS = {
  table: { 'a.csv': TABLE },
  dates: {
    'a.csv': text(
      lines((t, values) => [`1/2/2024 10:00:0${t.toFixed(2)}`, ...values.slice(0, 3)], {
        rows: 30,
      }),
    ),
  },
  join: {
    'gyro.csv': text(
      't,x,y,z',
      lines((t) => [t, 1, 2, 3], { rows: 30 }),
    ),
    'acc.csv': text(
      't,x,y,z',
      lines((t) => [t, 1, 2, 9], { rows: 30 }),
    ),
  },
  intervals: { 'a.labels.csv': 'start,end,label\n0,0.3,sit\n0.4,0.6,run\n', 'a.csv': TABLE },
  serial: {
    'a.txt': text(lines((t) => `10:00:0${t.toFixed(3)} -> ax:1 ay:2 az:9.5`, { rows: 9 })),
  },
  sensors: {
    'a.csv': text(
      't,sensor,x,y,z',
      lines((t) => `${t},acc,1,2,9\n${t},gyro,1,2,3`, { rows: 9 }),
    ),
  },
  json: {
    'a.json':
      '{"payload":{"interval_ms":20,"sensors":[{"name":"accX"},{"name":"accY"},{"name":"accZ"}],"values":[[1,2,9],[2,1,9],[0,1,9]]}}',
  },
  records: {
    'a.json': '[{"t":0.1,"acc":{"x":1,"y":2,"z":9}},{"t":0.2,"acc":{"x":1,"y":2,"z":9}}]',
  },
  ts: { 'a.ts': '@classLabel true a\n@data\n1,2,3:4,5,6:a\n1,?,3:4,5,6:a\n' },
  npy: { 'a.npy': vector('fortran.npy') },
  npz: { 'a.npz': vector('plain.npz') },
  mat: {
    'fall_names.mat': vector('2016/fall_names.mat'),
    'fall_data.mat': vector('2016/fall_data.mat'),
    'fall_labels.mat': vector('2016/fall_labels.mat'),
  },
  'mat labels': {
    'fall_labels.mat': vector('2016/fall_labels.mat'),
    'fall_data.mat': vector('2016/fall_data.mat'),
  },
  matrix: { 'a01/p1/s01.txt': text(lines(() => Array(45).fill(1.5), { rows: 3 })) },
  gzip: { 'a.csv.gz': gzipSync(TABLE) },
  zip: { 'a.zip': zipSync({ 'a.csv': Buffer.from(TABLE) }) },
};

const PIECES = [
  '',
  ',',
  ';',
  '\n',
  '\r',
  '"',
  ' ',
  '\t',
  '-',
  '.',
  ':',
  'e',
  '9e99',
  '1e999',
  '0',
  '99999999999999999999',
  'NaN',
  '\0',
  '[',
  '{',
];
const insertion = fc.oneof(
  fc.constantFrom(...PIECES).map((piece) => Buffer.from(piece)),
  fc.uint8Array({ maxLength: 4 }),
);
const edits = fc.array(
  fc.tuple(fc.nat(9999), fc.constantFrom(0, 0, 1, 1, 2, 4, 30, 9999), insertion),
  { minLength: 1, maxLength: 5 },
);

/** A sound result or an `InputError`, and nothing else. */
async function expectSound(files) {
  try {
    const dataset = await readData(writeFiles(root, files));
    for (const { times, rateHz, samples } of dataset.recordings) {
      expect(rateHz > 0 && rateHz < Infinity).toBe(true);
      expect(
        times?.every((time, i) => Number.isFinite(time) && (i === 0 || time > times[i - 1])) ??
          true,
      ).toBe(true);
      expect(samples.some((value) => Math.abs(value) === Infinity)).toBe(false);
    }
    expect(cutWindows(dataset, { window: 2 }).samples.every(Number.isFinite)).toBe(true);
  } catch (error) {
    if (error.name !== 'InputError') throw error;
  }
}

describe('any bytes give a result or a clear error', () => {
  test.for(Object.entries(FOLDERS))('%s', async ([, files]) => {
    const [[name, contents]] = Object.entries(files);
    await readData(writeFiles(root, files));
    const edit = (bytes, [place, removed, added]) => {
      const at = place % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
    };
    const damaged = edits.map((list) => list.reduce(edit, Buffer.from(contents)));
    const bytes = fc.oneof(
      { arbitrary: damaged, weight: 9 },
      { arbitrary: fc.uint8Array({ maxLength: 200 }), weight: 1 },
    );
    await fc.assert(
      fc.asyncProperty(bytes, (one) => expectSound({ ...files, [name]: one })),
      RUNS,
    );
  });

  test('timestamps in any order', async () => {
    const step = fc.constantFrom(
      0.02,
      0.02,
      0.02,
      0.02,
      0.02,
      0,
      0,
      0.001,
      -0.04,
      0.3,
      -3,
      100,
      -100,
      1e9,
    );
    const table = fc
      .array(fc.tuple(step, fc.constantFrom(1, 1, 2, 12, 70), fc.constantFrom('1', '2', '')), {
        maxLength: 25,
        size: 'max',
      })
      .map((steps) => {
        let time = 0;
        const rows = steps.flatMap(([by, count, x]) =>
          Array.from({ length: count }, (_, i) => `${(time += by).toFixed(3)},${x},${i},9.8`),
        );
        return text('time (s),acc_x,acc_y,acc_z', rows);
      });
    await fc.assert(
      fc.asyncProperty(table, (one) => expectSound({ 'a.csv': one })),
      RUNS,
    );
  });
});

test('numbers parse as JavaScript parses them, and every float32 is written so that it reads back', () => {
  const finite = { noNaN: true, noDefaultInfinity: true };
  fc.assert(
    fc.property(
      fc.float(finite),
      fc.double({ min: -100, max: 100, noNaN: true }),
      (wide, usual) => {
        for (const value of [wide, Math.fround(usual), Math.fround(Math.sin(usual) * 20)]) {
          const [, written] = csvRows(Float64Array.of(0), Float32Array.of(value), [Buffer.of()])
            .toString()
            .split(',');
          for (const cell of [written, String(value), value.toExponential(12)]) {
            expect(readNumber(Buffer.from(`${cell},`), 0, 46)).toBe(cell.length);
            expect([Math.fround(parsed[0]) + 0, Math.fround(Number(cell)) + 0]).toEqual([
              value + 0,
              value + 0,
            ]);
          }
        }
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});

describe('limits', () => {
  const long = '1'.repeat(9 * 2 ** 20);
  test.for([
    [/line 1: longer than the limit of 8 MiB/, long],
    [/line 42: longer than the limit of 8 MiB/, TABLE + long],
    [/limit of 4096 columns/, text(lines(() => Array(5000).fill(1), { rows: 3 }))],
  ] as const)('%s', ([message, contents]) =>
    expect(readText(root, contents)).rejects.toThrow(message),
  );

  test('a file that unpacks too far is refused, as gzip and as zip', async () => {
    const rest = gzipSync(Buffer.alloc(2 ** 24, ' '.repeat(999) + '\n'));
    const bomb = Buffer.concat([gzipSync(TABLE), ...Array(60).fill(rest)]);
    await expect(readText(root, bomb, {}, 'a.csv.gz')).rejects.toThrow(/unpacks to more than/);
    const zip = Buffer.from(zipSync({ 'a.csv': Buffer.from(TABLE) }));
    zip.writeUInt32LE(2 ** 31, zip.lastIndexOf('PK\x01\x02') + 24);
    await expect(readText(root, zip, {}, 'a.zip')).rejects.toThrow(/unpacks to more than/);
  });

  test('a zip with a changed byte or no end is refused', async () => {
    const zip = Buffer.from(zipSync({ 'a.csv': Buffer.from(TABLE) }, { level: 0 }));
    const folder = writeFiles(root, { 'a.zip': zip });
    truncateSync(join(folder, 'a.zip'), 500);
    await expect(readData(folder)).rejects.toThrow(/cut-off zip/);
    zip.write('8', zip.indexOf('0.02') + 3);
    await expect(readText(root, zip, {}, 'a.zip')).rejects.toThrow(/checksum/);
  });
});
