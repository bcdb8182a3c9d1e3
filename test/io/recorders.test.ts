// The tables that particular recorders write.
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
  warningsOf,
  writeFiles,
} from '../support/recordings.js';

const root = scratchFolder();
const acc = (values, factor = 1) => fixed(values.slice(0, 3), factor);
const gyro = (values, factor = 1) => fixed(values.slice(3), factor);
const iso = (t) => new Date(Date.UTC(2024, 1, 29, 23, 59, 58) + Math.round(1000 * t)).toISOString();
const nanoseconds = (t) => 1700000000123456789n + BigInt(Math.round(t * 1e9));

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
