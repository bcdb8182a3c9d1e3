/** What no general rule can know: the facts about particular recorders that their files leave out. */
import type { VectorSensor } from '../../data/units.js';
import { EMPATICA, type Layout } from './layout.js';
import { PAMAP2_HINTS } from './pamap2-columns.js';

export interface Hints {
  /** The recorder, for a notice. */
  recorder?: string;
  /** Why the file holds no raw motion, though it looks as if it did. */
  refusal?: string;
  /** Names for a table that has no header. */
  columns?: readonly string[];
  /** Better names for those of the header, by their lower-case form. */
  rename?: Readonly<Record<string, string>>;
  /** The sensor of columns that are named only x, y and z. */
  sensor?: VectorSensor;
  /** "Linear" means as opposed to angular, and not that gravity is removed. */
  linearHasGravity?: boolean;
  /** For columns that state none. */
  units?: Partial<Record<VectorSensor, string>>;
  rateHz?: number;
  ticksPerSecond?: number;
  /** The clock returns to 0 after this many of its ticks. */
  wrapsAt?: number;
  /** The date and time of the first row, for a table that has no clock. */
  startsAt?: string;
  dateOrder?: 'dmy' | 'mdy';
  /** The file declares Apple's sign of acceleration. */
  ios?: boolean;
  /** The names are Apple's, but nothing says that the values still are. */
  mayBeIos?: boolean;
  /** Only these sensors are wanted, and no other columns. */
  only?: readonly VectorSensor[];
  /** Names for the codes in the label column. */
  labels?: Readonly<Record<string, string>>;
}

const ALL_IN_G = { acc: 'g', linacc: 'g', gravity: 'g' };

function renamed(from: string, to: string): Record<string, string> {
  return Object.fromEntries([...'xyz'].map((axis) => [from + axis, `${to}_${axis}`]));
}

/** Each is given the preamble, the header's names in lower case between commas, and the file's name. */
const RECORDERS: ((preamble: string, names: string, file: string) => Hints | false)[] = [
  (preamble) =>
    /actigraph|actilife/i.test(preamble) && {
      recorder: 'ActiGraph',
      refusal: /Epoch Period.* [0:]*[1-9]/.test(preamble)
        ? 'holds activity counts for each epoch. Export the raw data from ActiLife'
        : undefined,
      columns: ['acc_x', 'acc_y', 'acc_z'],
      rename: { axis1: 'acc_y', axis2: 'acc_x', axis3: 'acc_z' },
      units: { acc: 'g', gyro: 'deg/s', mag: 'uT' },
      startsAt: ['Date', 'Time']
        .map((part) => new RegExp(`Start ${part}\\W+([\\d/.:-]+)`).exec(preamble)?.[1])
        .join(' '),
    },
  (preamble) =>
    /geneactiv/i.test(preamble) && {
      recorder: 'GENEActiv',
      columns: ['time', 'acc_x', 'acc_y', 'acc_z', 'light', 'button', 'temperature'],
      units: { acc: 'g' },
    },
  (_, names) =>
    /\bgfx\b/.test(names) && {
      recorder: 'Physics Toolbox',
      rename: { ...renamed('a', 'linacc'), tgf: '-', gftotal: '-', at: '-' },
      units: { acc: 'g', linacc: 'm/s2', gyro: 'rad/s', mag: 'uT' },
    },
  // Its linear accelerometer alone, which is told from anyone's ax, ay, az by the total.
  (_, names) =>
    /^time,ax[^,]*,ay[^,]*,az[^,]*,(at|atotal)\b/.test(names) && {
      recorder: 'Physics Toolbox',
      rename: renamed('a', 'linacc'),
      units: { linacc: 'm/s2' },
    },
  // Its Accelerometer.csv has gravity removed. Uncalibrated acceleration is in g on iOS alone.
  (_, names, file) =>
    /\bseconds_elapsed\b/.test(names) &&
    /(^|,)x(,|$)/.test(names) && {
      recorder: 'Sensor Logger',
      ...(/accelerometer(?!uncal)/i.test(file) && { sensor: 'linacc' }),
      units: {
        acc: /total/i.test(file) ? 'm/s2' : undefined,
        linacc: 'm/s2',
        gravity: 'm/s2',
        gyro: 'rad/s',
        mag: 'uT',
      },
    },
  (_, names) =>
    /\bseconds_elapsed\b/.test(names) &&
    /\baccelerationx\b/.test(names) && {
      recorder: "Sensor Logger's watch app",
      rename: renamed('acceleration', 'linacc'),
      units: { gyro: 'rad/s' },
    },
  (_, names) =>
    /useracceleration|accelerometeracceleration/.test(names) && {
      recorder: 'Core Motion',
      units: { ...ALL_IN_G, gyro: 'rad/s' },
      mayBeIos: true,
      // The header of MotionSense, for a file that was taken out of its folder.
      ...(names.startsWith(',attitude.roll,attitude.pitch,attitude.yaw,gravity.x') && {
        rateHz: 50,
      }),
    },
  (_, names) =>
    /linear_acceleration[._]x/.test(names) &&
    /angular_velocity[._]x/.test(names) && {
      recorder: 'ROS',
      linearHasGravity: true,
      units: { acc: 'm/s2', gyro: 'rad/s' },
    },
  // A browser's DeviceMotionEvent, whose plain acceleration has gravity removed.
  (_, names) =>
    names.includes('accelerationincludinggravity') && {
      recorder: 'DeviceMotion',
      rename: Object.fromEntries(
        ['.', '_', ' ', ''].flatMap((mark) => [
          ...Object.entries(renamed(`acceleration${mark}`, 'linacc')),
          ...['alpha', 'beta', 'gamma'].map((name, axis): [string, string] => [
            `rotationrate${mark}${name}`,
            `gyro_${'xyz'[axis]} (deg/s)`,
          ]),
        ]),
      ),
    },
  (preamble) =>
    EMPATICA.test(preamble) && {
      recorder: 'Empatica E4',
      rateHz: Number(EMPATICA.exec(preamble)![2]),
      units: { acc: 'g/64' },
    },
  // DOT sensors count microseconds and write deg/s. MT Manager, whose preamble is comments, counts
  // tenths of a millisecond and writes rad/s.
  (preamble, names) =>
    names.includes('sampletimefine') && {
      recorder: 'Xsens',
      ticksPerSecond: /^\/\//m.test(preamble) ? 10_000 : undefined,
      wrapsAt: 2 ** 32,
      units: {
        acc: 'm/s2',
        linacc: 'm/s2',
        gyro: /^\/\//m.test(preamble) ? 'rad/s' : /devicetag/i.test(preamble) ? 'deg/s' : undefined,
      },
    },
];

/** A rate as preambles state it: `at 50 Hz`, `Sample rate: 100`, `Frequency,50.0 Hz`. */
function statedRate(preamble: string): number | undefined {
  const number = String.raw`(\d{1,5}(?:[.,]\d+)?)`;
  const named = String.raw`(?:(?:sampl\w{0,4}|update|output|data|measurement)[ _]?(?:rate|freq\w{0,6})|abtastrate|^\W{0,4}(?:rate|frequency|fs|odr))`;
  const match =
    new RegExp(
      String.raw`${named}(?:[\W_]{0,3}hz)?[^\w\n]{1,6}${number}(?![\d.]| ?(?:ms|s\b)) ?(k?)`,
      'im',
    ).exec(preamble) ??
    new RegExp(String.raw`(?<!(?:filter|pass|cutoff).{0,12})\bat ${number} ?(k?)hz`, 'i').exec(
      preamble,
    );
  const rate = match ? Number(match[1].replace(',', '.')) * (match[2] ? 1000 : 1) : 0;
  return rate > 0 ? rate : undefined;
}

export function recorderHints({ preamble, header, separator, width }: Layout, file: string): Hints {
  if (!header && separator === ' ' && width === PAMAP2_HINTS.columns.length) return PAMAP2_HINTS;
  const names = header?.join(',').toLowerCase() ?? '';
  const dateFormat = /date format ([dM])/.exec(preamble)?.[1];
  const unit = /^\W{0,4}units?\W{1,4}(m?g|m\/s\^?[2²])\s*[,;]*\s*$/im.exec(preamble)?.[1];
  const known = RECORDERS.map((recognise) => recognise(preamble, names, file)).find(Boolean);
  return {
    rateHz: statedRate(preamble),
    dateOrder: dateFormat === undefined ? undefined : dateFormat === 'd' ? 'dmy' : 'mdy',
    ios: /^\W{0,4}(platform|os|system)\W{1,4}(ios|watchos)\b/im.test(preamble) || undefined,
    units: { acc: unit },
    ...known,
  };
}
