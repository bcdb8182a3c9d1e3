import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { readData } from 'imukit/io';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import {
  DEGREES,
  expectSignal,
  fixed,
  G,
  HEADER,
  lines,
  readText,
  repairsOf,
  signal,
  text,
  timesOf,
  warningsOf,
  writeFiles,
} from '../support/recordings.js';

const root = scratchFolder();
const CLEAN = text(HEADER, lines());
const acc = (values, factor = 1) => fixed(values.slice(0, 3), factor);
const gyro = (values, factor = 1) => fixed(values.slice(3), factor);
const iso = (t) => new Date(Date.UTC(2024, 1, 29, 23, 59, 58) + Math.round(1000 * t)).toISOString();
const nanoseconds = (t) => 1700000000123456789n + BigInt(Math.round(t * 1e9));

describe('ways to write one table', () => {
  const utf32 = Buffer.from(Uint32Array.from(`\ufeff${CLEAN}`, (one) => one.codePointAt(0)).buffer);
  test.for(
    Object.entries({
      'a byte-order mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
      'CR alone': CLEAN.replaceAll('\n', '\r'),
      'no last line end': CLEAN.trimEnd(),
      'UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le'),
      'UTF-16 big-endian': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
      'UTF-32': utf32,
      'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replaceAll('.', ','),
      'quoted decimal commas': CLEAN.replace(/[^,\n]+/g, (cell) => `"${cell.replace('.', ',')}"`),
      tabs: CLEAN.replaceAll(',', '\t'),
      bars: CLEAN.replaceAll(',', ' | '),
      'aligned with spaces': CLEAN.replace(/([^,\n]+),?/g, (_, cell) => cell.padStart(12)),
      'a commented header': `# made by a logger, version 2\n# ${CLEAN}`,
      'a preamble with numbers': `Title\nsep=,\nOffsets,1,2,3\n\n${CLEAN}`,
      'blank rows': CLEAN.replaceAll('0\n', '0\n\n,,,,,,\n'),
      'a typeset minus': CLEAN.replaceAll('-', '−'),
      exponents: text(
        HEADER,
        lines((t, values) => [t, ...values].map((one) => one.toExponential(8))),
      ),
      'columns reversed': CLEAN.replace(/.+/g, (line) => line.split(',').reverse().join()),
      'a note with a line end': text(
        `${HEADER},note`,
        lines((t, values, i) => [t, ...values, i === 9 ? '"a,\n""b"""' : '']),
      ),
      "R's row names": text(
        HEADER,
        lines((t, values, i) => [`"${i + 1}"`, t, ...values]),
      ),
      'two rows of names': text(
        ',Accelerometer (m/s2),,,Gyroscope (rad/s),,',
        'Time,X,Y,Z,X,Y,Z',
        lines(),
      ),
      'a row of units': text(
        't,x,y,z,x,y,z',
        '[s],[m/s²],[m/s²],[m/s²],[rad/s],[rad/s],[rad/s]',
        lines(),
      ),
      gzip: gzipSync(CLEAN),
    }),
  )('%s', async ([, contents]) => {
    const dataset = await readText(root, contents);
    expectSignal(dataset);
    expect([dataset.rateHz, repairsOf(dataset), warningsOf(dataset)]).toEqual([50, {}, '']);
  });

  test('a zip inside a zip, beside what macOS adds', async () => {
    const inner = zipSync({
      'a.csv': Buffer.from(CLEAN),
      '__MACOSX/._a.csv': Buffer.from('\0\x05'),
    });
    expectSignal(await readText(root, zipSync({ 'inner.zip': inner }), {}, 'outer.zip'));
  });

  test("a zip's Unicode path comes before the stand-in that older tools put in its name", async () => {
    const member = (standIn, path) => {
      const extra = Buffer.concat([Buffer.of(1, 0, 0, 0, 0), Buffer.from(path)]);
      extra.writeUInt32LE(gzipSync(standIn).readUInt32LE(gzipSync(standIn).length - 8), 1);
      return { [standIn]: [Buffer.from(CLEAN), { extra: { 0x7075: extra } }] };
    };
    const zip = zipSync({
      ...member('???/a.csv', 'бег/a.csv'),
      ...member('??/a.csv', '步行/a.csv'),
    });
    const { classes } = await readText(root, zip, { pattern: '{label}/*' }, 'a.zip');
    expect(classes.toSorted()).toEqual(['бег', '步行']);
  });

  test('a zip whose empty member is marked as deflated, and one part of a split zip', async () => {
    const files = { 'a.csv': Buffer.from(CLEAN), 'b.csv': Buffer.alloc(0) };
    const zip = Buffer.from(zipSync(files, { level: 0 }));
    zip.writeUInt16LE(8, zip.lastIndexOf('PK\x01\x02') + 10);
    expectSignal(await readText(root, zip, {}, 'a.zip'));
    zip.writeUInt16LE(1, zip.lastIndexOf('PK\x05\x06') + 4);
    await expect(readText(root, zip, {}, 'a.zip')).rejects.toThrow(/split over several files/);
  });

  test('thousands separators', async () => {
    const german = (value) => value.toLocaleString('de', { minimumFractionDigits: 3 });
    const rows = lines((t, values) =>
      [german(t), ...values.slice(0, 3).map((one) => german((one * 1000) / G))].join(';'),
    );
    expectSignal(
      await readText(
        root,
        text('Zeit;Beschleunigung x (mg);Beschleunigung y (mg);Beschleunigung z (mg)', rows),
      ),
      ['acc'],
    );
  });

  test('a code page is guessed aloud, or given', async () => {
    const bytes = Buffer.from(
      text(
        `${HEADER},label`,
        lines((t, values) => [t, ...values, '\xe1\xe5\xe3']),
      ),
      'latin1',
    );
    expect(warningsOf(await readText(root, bytes))).toContain('--encoding');
    expect((await readText(root, bytes, { encoding: 'windows-1251' })).classes).toEqual(['бег']);
  });
});

describe('clocks', () => {
  const us = (t) =>
    iso(t).replace(
      /(....)-0?(\d+)-0?(\d+)T(\d\d)(.*)Z/,
      (_, y, m, d, h, rest) => `${m}/${d}/${y} ${h % 12 || 12}${rest} ${h < 12 ? 'AM' : 'PM'}`,
    );
  test.for(
    Object.entries({
      'milliseconds from boot': (t) => Math.round(5123 + 1000 * t),
      microseconds: (t) => Math.round(1e6 * t),
      'seconds from 1970': (t) => (1700000000 + t).toFixed(2),
      'nanoseconds from boot': (t) => Math.round(1.7e12 + 1e9 * t),
      'nanoseconds from 1970': nanoseconds,
      'ISO 8601 across midnight': iso,
      'a change of zone': (t) => (t < 1 ? iso(t) : iso(t + 3600).replace('Z', '+01:00')),
      'time of day across midnight': (t) => iso(t).slice(11, -1),
      'month first, with AM and PM': us,
      'day first, where only midnight shows it': (t) =>
        `${t < 2 ? '03' : '04'}/02/2024 ${iso(t).slice(11, -1)}`,
      'a month by name': (t) => `${t < 2 ? '29-Feb' : '01-Mar'}-2024 ${iso(t).slice(11, -1)}`,
      "a spreadsheet's minutes and seconds": (t) => iso(t).slice(14, -1),
      "a spreadsheet's days": (t) => (45351.5 + t / 86400).toFixed(12),
    }),
  )('%s', async ([, clock]) => {
    const dataset = await readText(
      root,
      text(
        HEADER,
        lines((t, values) => [clock(t), ...values]),
      ),
    );
    expectSignal(dataset);
    expect([dataset.rateHz, dataset.recordings[0].times]).toEqual([50, undefined]);
  });

  test('a column of dates beside one of times', async () => {
    const rows = lines((t, values) => [iso(t).slice(0, 10), iso(t).slice(11, -1), ...values]);
    expectSignal(await readText(root, text(`date,${HEADER}`, rows)));
  });

  test.for([(ns) => String(ns), (ns) => String(ns).replace(/\d{9}$/, '.$&')])(
    'every nanosecond is kept',
    async (write) => {
      const offset = (i) => i * 20_000_000 + ((i * 7_654_321) % 3_000_001);
      const rows = lines((_, values, i) => [
        write(1700000000123456789n + BigInt(offset(i))),
        ...values,
      ]);
      const { times } = (await readText(root, text(HEADER, rows))).recordings[0];
      expect([...times].map((time) => Math.round(time * 1e9))).toEqual(
        rows.map((_, i) => offset(i)),
      );
    },
  );

  test('whole seconds at 50 Hz are spread evenly', async () => {
    const rows = lines((t, values) => [iso(t).slice(0, 19), ...values], { start: 0.4 });
    const dataset = await readText(root, text(HEADER, rows));
    expectSignal(dataset, ['acc'], { start: 0.4 });
    expect(repairsOf(dataset)).toEqual({ spread: 195 });
  });

  test('a packet counter shows lost samples where there is no clock', async () => {
    const rows = lines((_, values, i) => [(65500 + i) % 65536, ...values]).filter(
      (_, i) => i < 100 || i >= 150,
    );
    const dataset = await readText(
      root,
      text('// Update Rate: 50.0Hz', HEADER.replace('time', 'PacketCounter'), rows),
    );
    expectSignal(dataset, ['acc'], { rows: 150 });
    expect(repairsOf(dataset)).toEqual({ gap: 1 });
  });
});

describe('units and flags', () => {
  const counts = text(
    'time,ax,ay,az',
    lines((t, values) => [t, ...values.slice(0, 3).map((one) => Math.round((one / G) * 16384))]),
  );

  test('counts pass through with a warning, until their unit is given', async () => {
    const raw = await readText(root, counts);
    expect([raw.channels[0].unit, raw.recordings[0].samples[2]]).toEqual([
      undefined,
      Math.round((signal(0)[2] / G) * 16384),
    ]);
    expect(warningsOf(raw)).toContain('--units');
    expectSignal(await readText(root, counts, { units: ['acc=g/16384'] }), ['acc'], {
      tolerance: 1e-3,
    });
  });

  test('a stated unit that the values deny is obeyed, with a warning', async () => {
    const dataset = await readText(
      root,
      text(
        't,x (m/s2),y (m/s2),z (m/s2)',
        lines((t, values) => [t, ...acc(values, 1 / G)]),
      ),
    );
    expect(warningsOf(dataset)).toContain('--units acc=g');
    expect(dataset.recordings[0].samples[2]).toBeCloseTo(signal(0)[2] / G, 5);
  });

  test('a file at rest takes the unit that its neighbours show', async () => {
    const file = (factor) =>
      text(
        't,ax,ay,az,gx,gy,gz',
        lines((t, values) => [t, ...acc(values), ...gyro(values, factor)]),
      );
    const { recordings } = await readData(
      writeFiles(root, { '1.csv': file(DEGREES), '2.csv': file(DEGREES / 100) }),
    );
    expect(recordings[1].samples[4]).toBeCloseTo(signal(0)[4] / 100, 6);
  });

  test('--ios negates acceleration and not rotation', async () => {
    expectSignal(
      await readText(
        root,
        text(
          HEADER,
          lines((t, values) => [t, ...acc(values, -1), ...gyro(values)]),
        ),
        { ios: true },
      ),
    );
  });

  test('--columns names or renames', async () => {
    const odd = text(
      'when,junk,u,v,w',
      lines((t, values) => [t, 5, ...acc(values)]),
    );
    expectSignal(await readText(root, odd, { columns: ['time', '-', 'acc_x', 'acc_y', 'acc_z'] }), [
      'acc',
    ]);
    expectSignal(
      await readText(root, odd, { columns: ['when=time', 'U=acc_x', 'v=acc_y', '5=acc_z'] }),
      ['acc'],
    );
  });

  const twoDays = (t) => `${t < 2 ? '03/02' : '05/07'}/2024 10:00:0${t.toFixed(2)}`;
  test.for([
    [
      '--rate',
      text(
        'ax,ay,az',
        lines((_, values) => acc(values)),
      ),
      { rateHz: 50 },
    ],
    [
      '--time-unit',
      text(
        HEADER,
        lines((_, values, i) => [i, ...values]),
      ),
      { timeUnit: 'ms' },
    ],
    [
      '--time-unit',
      text(
        't (ms),ax,ay,az',
        lines((t, values) => [t, ...acc(values)]),
      ),
      { timeUnit: 's' },
    ],
    [
      '--date-order',
      text(
        HEADER,
        lines((t, values) => [twoDays(t), ...values]),
      ),
      { dateOrder: 'dmy' },
    ],
    [
      '--decimal',
      text(
        't;x;y;z',
        lines((_, __, i) => `${20 * i};${i % 2 ? '1,024' : 998};3;4`),
      ),
      { decimal: '.' },
    ],
    [
      '--columns',
      text(lines((t, values) => [t, ...gyro(values), ...gyro(values)])),
      { columns: HEADER.split(',') },
    ],
  ] as const)(
    'an ambiguous file asks for %s, which settles it',
    async ([flag, contents, options]) => {
      await expect(readText(root, contents)).rejects.toMatchObject({
        name: 'InputError',
        message: expect.stringContaining(flag),
      });
      const { recordings, channels } = await readText(root, contents, options);
      expect(timesOf(recordings[0], channels.length)).toHaveLength(200);
    },
  );

  test.for([
    [
      /decimal mark/,
      text(
        HEADER,
        lines().map((line) => line.replaceAll('.', ',')),
      ),
    ],
    [
      /line 202: a second header/,
      text(HEADER, lines(), 'time,gyro_x,gyro_y,gyro_z,acc_x,acc_y,acc_z', lines()),
    ],
    [
      /"acc_x" has "1 g" where a number/,
      text(
        HEADER,
        lines((t, values) => [t, '1 g', ...values.slice(1)]),
      ),
    ],
    [/recording.csv has no rows/, text(HEADER)],
    [
      /activity counts/,
      text('ActiGraph at 30 Hz', 'Epoch Period (hh:mm:ss) 00:01:00', '10,20,30', '0,0,0'),
    ],
    [/is empty/, ''],
    [/not a text file/, Buffer.from(Array.from({ length: 999 }, (_, i) => i % 256))],
    [/cut short/, gzipSync(CLEAN).subarray(0, 900)],
  ] as const)('is refused: %s', async ([message, contents]) => {
    await expect(readText(root, contents)).rejects.toThrow(message);
  });

  test('a missing file and a folder with no recordings are named', async () => {
    await expect(readData(join(root, 'nowhere.csv'))).rejects.toThrow(/nowhere.csv does not exist/);
    await expect(readData(writeFiles(root, { 'a.jpg': 'x' }))).rejects.toThrow(
      /holds no recordings/,
    );
  });
});
