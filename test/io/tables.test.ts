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

describe('recorders', () => {
  const ms = (t) => Math.round(1719817809956 + 1000 * t);
  const logger = (sensor) =>
    text(
      'time,seconds_elapsed,z,y,x',
      lines((t, values) => [nanoseconds(t), t, ...sensor(values).reverse()]),
    );
  const metadata = (platform, standard) =>
    text('version,device name,platform,standardisation', `3,"Phone13,2",${platform},${standard}`);
  const ios = (sign) => ({
    'Accelerometer.csv': logger((values) => acc([values[0], values[1], values[2] - G], sign)),
    'Gravity.csv': logger(() => acc([0, 0, G], sign)),
    'AccelerometerUncalibrated.csv': logger((values) => acc(values, sign / G)),
    'Gyroscope.csv': logger(gyro),
    'Location.csv': text(
      'time,seconds_elapsed,speed,latitude,longitude',
      lines((t) => [nanoseconds(t), t, 1, 2, 3], { rows: 4, hz: 1 }),
    ),
  });
  const metaWear = (unit, sensor) =>
    text(
      `epoch (ms),time (01:00),elapsed (s),x-axis (${unit}),y-axis (${unit}),z-axis (${unit})`,
      lines((t, values) => [ms(t), iso(t).slice(0, -1), t, ...sensor(values)]),
    );
  const xyz = (before, after = '') => [...'XYZ'].map((axis) => before + axis + after);

  test.for(
    Object.entries({
      'Sensor Logger on iOS': { ...ios(-1), 'Metadata.csv': metadata('ios', false) },
      'Sensor Logger, standardised': { ...ios(1), 'Metadata.csv': metadata('ios', true) },
      "Sensor Logger's JSON": {
        'a.json': JSON.stringify(
          Object.entries({ TotalAcceleration: acc, Gyroscope: gyro }).flatMap(([sensor, pick]) =>
            lines((t) => t)
              .map(Number)
              .map((t) => {
                const [x, y, z] = pick(signal(t));
                return {
                  sensor,
                  time: String(nanoseconds(t)),
                  seconds_elapsed: String(t),
                  z,
                  y,
                  x,
                };
              }),
          ),
        ),
      },
      phyphox: {
        'Accelerometer.csv': text(
          ['"Time (s)"', ...xyz('"Acceleration ', ' (m/s^2)"')].join(),
          lines((t, values) => [t, ...acc(values)]),
        ),
        'Gyroscope.csv': text(
          ['"Time (s)"', ...xyz('"Gyroscope ', ' (rad/s)"')].join(),
          lines((t, values) => [t, ...gyro(values)]),
        ),
        'meta/time.csv': text(
          '"event","experiment time","system time","system time text"',
          '"START",0.0E0,1.7E9,"2023-11-14 23:13:20.000 UTC+01:00"',
        ),
      },
      'Physics Toolbox': {
        'a.csv': text(
          'time;gFx;gFy;gFz;ax;ay;az;wx;wy;wz;',
          lines((t, values) =>
            [
              iso(t).slice(11, -1).replace('.', ':'),
              ...acc(values, 1 / G),
              0,
              0,
              0,
              ...gyro(values),
              '',
            ]
              .join(';')
              .replaceAll('.', ','),
          ),
        ),
      },
      SensorLog: {
        'a.csv': text(
          [
            'loggingTime(txt),loggingSample(N),accelerometerTimestamp_sinceReboot(s)',
            ...xyz('accelerometerAcceleration', '(G)'),
            ...xyz('gyroRotation', '(rad/s)'),
            ...xyz('motionQuaternion', '(R)'),
          ].join(),
          lines((t, values, i) => [
            iso(t).replace('T', ' ').replace('Z', ' +0100'),
            i + 1,
            8123.5 + t,
            ...acc(values, 1 / G),
            ...gyro(values),
            0,
            0,
            1,
          ]),
        ),
      },
      MetaWear: {
        'A_MetaWear_2019-01-14T14.22.49.165_C427_Accelerometer_50.000Hz_1.4.4.csv': metaWear(
          'g',
          (values) => acc(values, 1 / G),
        ),
        'A_MetaWear_2019-01-14T14.22.49.165_C427_Gyroscope_50.000Hz_1.4.4.csv': metaWear(
          'deg/s',
          (values) => gyro(values, DEGREES),
        ),
      },
      Shimmer: {
        'a.csv': text(
          '"sep=\t"',
          [
            'Shimmer_8665_Timestamp_Unix_CAL',
            ...xyz('Shimmer_8665_Accel_LN_', '_CAL'),
            ...xyz('Shimmer_8665_Gyro_', '_CAL'),
            '',
          ].join('\t'),
          'ms\tm/(s^2)\tm/(s^2)\tm/(s^2)\tdeg/s\tdeg/s\tdeg/s\t',
          lines((t, values) =>
            [ms(t).toExponential(14), ...acc(values), ...gyro(values, DEGREES), ''].join('\t'),
          ),
        ),
      },
      'Xsens DOT, whose clock wraps': {
        'a.csv': text(
          'sep=,\nDeviceTag:,Xsens DOT\nOutputRate:,50Hz\n',
          ['PacketCounter,SampleTimeFine', ...xyz('Euler_'), ...xyz('Acc_'), ...xyz('Gyr_')].join(),
          lines((t, values, i) =>
            [
              i,
              (4294000000 + Math.round(t * 1e6)) % 2 ** 32,
              1,
              2,
              3,
              ...acc(values),
              ...gyro(values, DEGREES),
            ].join(', '),
          ),
        ),
      },
      'Xsens MT Manager': {
        'a.txt': text(
          '// Start Time: Unknown\n// Update Rate: 50.0Hz',
          ['PacketCounter', 'SampleTimeFine', ...xyz('Acc_'), ...xyz('Gyr_')].join('\t'),
          lines((_, values, i) => [27626 + i, '', ...fixed(values)].join('\t')),
        ),
      },
      'x-io': {
        'Inertial.csv': text(
          [
            'Timestamp (us)',
            ...xyz('Gyroscope ', ' (deg/s)'),
            ...xyz('Accelerometer ', ' (g)'),
          ].join(),
          lines((t, values) => [
            Math.round(t * 1e6),
            ...gyro(values, DEGREES),
            ...acc(values, 1 / G),
          ]),
        ),
      },
      'an Arduino sketch': {
        'LOG.TXT': text(
          'Ready',
          'millis,aX,aY,aZ,gX,gY,gZ',
          lines((t, values) => [
            Math.round(1000 * t),
            ...acc(values, 1 / G),
            ...gyro(values, DEGREES),
          ]),
        ),
      },
      'a serial monitor with times': {
        'a.txt': text(
          '12:00:00.000 -> aX\taY\taZ\tgX\tgY\tgZ',
          lines((t, values) => `${iso(t).slice(11, -1)} -> ${fixed(values).join('\t')}`),
        ),
      },
      'a serial plotter': {
        'a.txt': text(
          'Ready',
          lines((t, values) =>
            ['t', 'ax', 'ay', 'az', 'gx', 'gy', 'gz']
              .map((name, i) => `${name}: ${fixed([t, ...values])[i]}`)
              .join(', '),
          ),
        ),
      },
      ROS: {
        'a.csv': text(
          ['%time', ...xyz('field.angular_velocity.'), ...xyz('field.linear_acceleration.')].join(),
          lines((t, values) => [nanoseconds(t), ...gyro(values), ...acc(values)]),
        ),
      },
      'one sensor after the other': {
        'a.csv': text(
          't,type,x,y,z',
          lines((t, values) => [t, 'accel', ...acc(values)]),
          lines((t) => [t, 'light', 1, 2, 3]),
          lines((t, values) => [t, 'gyro', ...gyro(values)]),
        ),
      },
      'Axivity AX6': {
        'a.csv': text(
          lines((t, values) => [
            iso(t).replace('T', ' ').slice(0, -1),
            ...acc(values, 1 / G),
            ...gyro(values, DEGREES),
          ]),
        ),
      },
      'a row for each sensor': {
        'a.csv': text(
          'timestamp,sensor,x,y,z',
          lines((t, values) => `${ms(t)},ACC,${acc(values)}\n${ms(t)},GYRO,${gyro(values)}`),
        ),
      },
      "a subject in one sensor's file only": {
        'acc.csv': text(
          't,x,y,z,user',
          lines((t, values) => [t, ...acc(values), 'ann']),
        ),
        'gyro.csv': text(
          't,x,y,z',
          lines((t, values) => [t, ...gyro(values)]),
        ),
      },
      'half-empty rows for each sensor': {
        'a.csv': text(
          HEADER,
          lines((t, values) => `${t},${acc(values)},,,\n${t},,,,${gyro(values)}`),
        ),
      },
      'JSON lines': {
        'a.jsonl': text(
          lines((t, [x, y, z, ...rest]) =>
            JSON.stringify({ t: ms(t), accelerometer: { x, y, z }, gyro: rest }),
          ),
        ),
      },
    }),
  )('%s', async ([, files]) => expectSignal(await readData(writeFiles(root, files))));

  test('ActiGraph and GENEActiv state their facts in a preamble', async () => {
    const actigraph = text(
      '--- Data File Created By ActiGraph GT3X+ date format M/d/yyyy at 50 Hz  Filter Normal ---',
      'Start Time 10:00:00',
      '-----',
      lines((_, values) => acc(values, 1 / G)),
    );
    expectSignal(await readText(root, actigraph), ['acc']);
    const stamp = (t) => iso(t).replace('T', ' ').replace('.', ':').slice(0, -1);
    const geneactiv = text(
      'Device Type,GENEActiv',
      'Start Time,2024-02-29 23:59:58:000',
      'Units,g',
      lines((t, values) => [stamp(t), ...acc(values, 1 / G), 7, 0, 30.5]),
    );
    const dataset = await readText(root, geneactiv);
    expectSignal(dataset, ['acc']);
    expect(dataset.channels.slice(3).map(({ name }) => name)).toEqual([
      'light',
      'button',
      'temperature',
    ]);
  });

  test('the two lines above an Empatica file are not samples', async () => {
    const contents = text(
      Array(3).fill('1600000000.000000').join(', '),
      '50.000000, 50.000000, 50.000000',
      lines((_, values) => acc(values, 64 / G)),
    );
    expectSignal(await readText(root, contents), ['acc']);
  });

  test('rows of sensors that have only numbers for names are not blended', async () => {
    const dataset = await readText(
      root,
      text(
        't,type,x,y,z',
        lines((t, values) => `${t},1,${acc(values)}\n${t},4,${gyro(values)}`),
      ),
    );
    expect([dataset.recordings.length, warningsOf(dataset)]).toEqual([
      2,
      expect.stringContaining('each value of "type"'),
    ]);
  });

  test('positions in column names are kept apart', async () => {
    const names = ['LeftWrist', 'ankle'].flatMap((position) => xyz(`${position}.accel.`));
    const dataset = await readText(
      root,
      text(
        `t,${names}`,
        lines((t, values) => [t, ...acc(values), ...acc(values)]),
      ),
    );
    expectSignal(dataset, ['left_wrist_acc', 'ankle_acc']);
  });

  test('sensors at different rates are joined at the faster, where both have samples', async () => {
    const file = (pick, options) =>
      text(
        'timestamp,x,y,z',
        lines((t, values) => [ms(t), ...pick(values)], options),
      );
    const files = {
      'accel/run1.csv': file(acc, { rows: 300, start: 1 }),
      'gyro/run1.csv': file(gyro, { rows: 800, hz: 100, start: 0.005 }),
    };
    const dataset = await readData(writeFiles(root, files));
    expectSignal(dataset, ['acc', 'gyro'], { rows: 602, start: 0.985, tolerance: 0.1 });
    expect([dataset.rateHz, repairsOf(dataset)]).toEqual([100, { unmatched: 198 }]);
    const { samples } = dataset.recordings[0];
    expect(samples[100 * 6]).toBeCloseTo(signal(1.985)[0], 2);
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
