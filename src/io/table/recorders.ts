/** What no general rule can know: the facts about particular recorders that their files leave out. */
import type { VectorSensor } from '../../data/units.js';
import { type Facts, factsIn } from '../vocabulary/facts.js';
import { namesOtherQuantity, nameWords, ORIENTATION } from '../vocabulary/file-names.js';
import { sensorOf, wordsOf } from '../vocabulary/names.js';
import { type Dialect, EMPATICA } from './dialect.js';
import { PAMAP2_HINTS } from './pamap2-columns.js';

export interface Hints extends Facts {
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
  ticksPerSecond?: number;
  /** The clock returns to 0 after this many of its ticks. */
  wrapsAt?: number;
  dateOrder?: 'dmy' | 'mdy';
  /** The names are Apple's, but nothing says that the values still are. */
  mayBeIos?: boolean;
  /** Only these sensors are wanted, and no other columns. */
  only?: readonly VectorSensor[];
  /** Names for the codes in the label column. */
  labels?: Readonly<Record<string, string>>;
  /** Names for the codes in the sensor column. */
  sensorCodes?: ReadonlyMap<string, string>;
  /** The rate in the file's name, for want of any other. */
  namedRateHz?: number;
}

const ALL_IN_G = { acc: 'g', linacc: 'g', gravity: 'g' };

/** Its files have a column of their own, and its pushed messages a number. */
function isSensorLogger(preamble: string, names: string): boolean {
  return /\bseconds[_ ]elapsed\b/.test(names) || /^message id: [^]*^session id: /m.test(preamble);
}

function renamed(from: string, to: string): Record<string, string> {
  return Object.fromEntries([...'xyz'].map((axis) => [from + axis, `${to}_${axis}`]));
}

/** `names` is the header in lower case between commas, and `file` the name of the file or stream. */
type Recognise = (preamble: string, names: string, file: string, facts: Facts) => Hints | false;

const RECORDERS: Recognise[] = [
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
      ticksPerSecond: 1,
      rename: { ...renamed('a', 'linacc'), tgf: '-', gftotal: '-', at: '-' },
      units: { acc: 'g', linacc: 'm/s2', gyro: 'rad/s', mag: 'uT' },
    },
  // Its linear accelerometer alone, which is told from anyone's ax, ay, az by the total.
  (_, names) =>
    /^time,ax[^,]*,ay[^,]*,az[^,]*,(at|atotal)\b/.test(names) && {
      recorder: 'Physics Toolbox',
      ticksPerSecond: 1,
      rename: renamed('a', 'linacc'),
      units: { linacc: 'm/s2' },
    },
  // Its Accelerometer.csv has gravity removed. Uncalibrated acceleration is in g on iOS alone.
  (preamble, names, file) =>
    isSensorLogger(preamble, names) &&
    /(^|,|values )x(,|$)/.test(names) && {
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
  // A watch's gravity shows the unit of its acceleration. That of earphones is always in m/s².
  (preamble, names, file, { standardised }) =>
    isSensorLogger(preamble, names) &&
    /\baccelerationx\b/.test(names) && {
      recorder: 'Sensor Logger',
      rename: { ...renamed('acceleration', 'linacc'), ...renamed('values acceleration', 'linacc') },
      mayBeIos: true,
      units: {
        gyro: 'rad/s',
        ...(/headphone|devicelocation/i.test(file + names) && {
          linacc: standardised ? 'm/s2' : 'g',
        }),
      },
    },
  (_, __, file) =>
    /\bArray(Acc|Gyro|Magn)$/.test(file) && {
      recorder: 'Movesense',
      ticksPerSecond: 1e3,
      units: { acc: 'm/s2', gyro: 'deg/s', mag: 'uT' },
    },
  (_, names, file) =>
    /\brecordings$/.test(file) &&
    names.startsWith('data x,data y,data z') && {
      recorder: 'micro:bit CreateAI',
      rateHz: 50,
      units: { acc: 'g' },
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
      startsAt: EMPATICA.exec(preamble)![1],
      units: { acc: 'g/64' },
    },
  // Counts of an ADXL345 and an ITG3200. The last three columns are a second accelerometer.
  (_, names, file) =>
    names === '' &&
    /^[DF]\d\d_S[AE]\d\d_R\d\d\.txt$/.test(file) && {
      recorder: 'SisFall',
      columns: 'acc_x acc_y acc_z gyro_x gyro_y gyro_z - - -'.split(' '),
      rateHz: 200,
      units: { acc: 'g/256', gyro: 'deg/s/16.384' },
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

/**
 * The sensor of columns that name none. A preamble that says whether gravity is in the acceleration
 * overrides the file's name, and any other is asked last.
 */
function sensorHint(
  preamble: string,
  names: readonly string[],
  label?: string,
): VectorSensor | undefined {
  const text = preamble.replaceAll(`: ${label}`, '').replaceAll('+', ' plus ');
  const lines = text.split('\n', 8).map(wordsOf);
  const explicit = lines.find(
    (words) => words.includes('gravity') && /acc/.test(sensorOf(words) ?? ''),
  );
  // A folder named after a sensor may also hold the files of others.
  const own = names.slice(0, names.findIndex(namesOtherQuantity) + 1 || undefined);
  const said = new Set(lines.flatMap((words) => sensorOf(words) ?? []));
  return (
    (said.size === 1 && explicit ? sensorOf(explicit) : undefined) ??
    own
      .map((name) =>
        ORIENTATION.test(nameWords(name).join(' ')) ? undefined : sensorOf(nameWords(name)),
      )
      .find(Boolean) ??
    (said.size === 1 ? [...said][0] : undefined)
  );
}

/** A legend such as `Gyroscope = 1` or `1: gyroscope`, if it has two sensors or more. */
function sensorCodes(preamble: string): Hints['sensorCodes'] {
  const codes = new Map<string, string>();
  const pairs =
    /(\p{L}{3,20}) ?[=:] ?(\d{1,2})(?![\d.]| ?\p{L})|\b(\d{1,2}) ?[=:] ?(\p{L}{3,20})/gu;
  for (const [, name, after, before, late] of preamble.matchAll(pairs))
    if (sensorOf(wordsOf(name ?? late))) codes.set(after ?? before, name ?? late);
  return codes.size > 1 ? codes : undefined;
}

/** `places` are the names of the stream, the file and its folder. `beside` is what side files say. */
export function recorderHints(dialect: Dialect, places: readonly string[], beside?: Facts): Hints {
  const { preamble, header, separator, width } = dialect;
  if (!header && separator === ' ' && width === PAMAP2_HINTS.columns.length) return PAMAP2_HINTS;
  const names = header?.join(',').toLowerCase() ?? '';
  const dateFormat = /date format ([dM])/.exec(preamble)?.[1];
  const unit = /^\W{0,4}units?\W{1,4}(m?g|m\/s\^?[2²])\s*[,;]*\s*$/im.exec(preamble)?.[1];
  const facts = { ...beside, ...factsIn(preamble) };
  const known = RECORDERS.map((is) => is(preamble, names, places[0], facts)).find(Boolean);
  return {
    ...facts,
    sensor: sensorHint(preamble, places, facts.label),
    dateOrder: dateFormat === undefined ? undefined : dateFormat === 'd' ? 'dmy' : 'mdy',
    units: { acc: unit },
    sensorCodes: sensorCodes(preamble),
    namedRateHz:
      Number(/(?<![\d.])([1-9]\d{1,3}(\.\d+)?) ?hz/i.exec(places.join())?.[1]) || undefined,
    ...known,
  };
}
