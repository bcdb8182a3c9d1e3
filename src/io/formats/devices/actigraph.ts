/** ActiGraph `.gt3x` and `.agdc`: a zip of `info.txt` and the samples. It is read the same way once unpacked. */
import { InputError } from '../../../errors.js';
import { MAX_LIST_BYTES } from '../../files/limits.js';
import { NotARecording, readWhole, type Source } from '../../files/source.js';
import { BrokenMember, type Member, zipMembers } from '../../files/zip.js';
import { activityScanner, isScale, logScanner, type Settings } from './actigraph-records.js';
import {
  type DeviceFile,
  type Findings,
  headerFields,
  headerNumber,
  scanned,
  stated,
  utcOffsetOf,
} from './device.js';

/** Dates count ticks of 100 ns from the year 1. */
const [TICKS_PER_SECOND, TICKS_TO_1970] = [10_000_000n, 621_355_968_000_000_000n];
const MOST_HZ = 4096;
/** For files that state neither, by the start of the serial number: counts in a g, and the range in g. */
const FAMILIES: [RegExp, number, number][] = [
  [/^(NEO|CLE|MRA)/, 341, 6],
  [/^(MOS|TAS)/, 256, 8],
];

function secondsOf(ticks = ''): number {
  if (!/^6\d{17}$/.test(ticks)) return NaN;
  return Number(((BigInt(ticks) - TICKS_TO_1970) * 1000n) / TICKS_PER_SECOND) / 1000;
}

/** Records have checksums of their own, so a log whose zip is damaged gives what it can. */
async function* salvaged(log: Member, findings: Findings): AsyncGenerator<Uint8Array> {
  try {
    yield* log();
  } catch (error) {
    if (!(error instanceof BrokenMember)) throw error;
    findings.warn('zip', `its log.bin ${error.fault}; the records that are sound were kept`);
  }
}

/**
 * Turns raw counts into g in place, by the maker's method 2: an offset for each axis, then a symmetric
 * matrix. Sensitivities are in hundredths of a count, and those between axes are differences from 250 counts.
 */
async function calibrationOf(
  file: Pick<Source, 'name' | 'open'>,
  rateHz: number,
): Promise<Settings['calibrate']> {
  const text = String(await readWhole(file, MAX_LIST_BYTES));
  if (!/"isCalibrated"\s*:\s*false/.test(text)) return undefined;
  const value = (key: string): number =>
    Number(new RegExp(`"${key}"\\s*:\\s*([-\\d.]+)`).exec(text)?.[1]);
  const offsets = [...'XYZ'].map((axis) => value(`offset${axis}_${rateHz}`));
  const matrix = 'XX XY XZ XY YY YZ XZ YZ ZZ'.split(' ').map((axes) => {
    const counts = value(`sensitivity${axes}_${rateHz}`) / 100;
    return axes[0] === axes[1] ? 1 / counts : 1 / (250 + counts) - 1 / 250;
  });
  if (value('calibrationMethod') !== 2 || ![...offsets, ...matrix].every(Number.isFinite)) {
    const cause = `holds raw counts, and its calibration.json has no values of method 2 for ${rateHz} Hz`;
    throw new InputError(`${file.name} ${cause}. Export it as CSV with ActiGraph's software.`);
  }
  return (samples) => {
    for (let at = 0; at < samples.length; at += 3) {
      const [x, y, z] = [
        samples[at] - offsets[0],
        samples[at + 1] - offsets[1],
        samples[at + 2] - offsets[2],
      ];
      for (let i = 0; i < 9; i += 3)
        samples[at + i / 3] = matrix[i] * x + matrix[i + 1] * y + matrix[i + 2] * z;
    }
  };
}

/** `members` are by name, in lower case. */
export async function openActigraph(
  name: string,
  members: ReadonlyMap<string, Member>,
): Promise<DeviceFile> {
  const [info, log, activity, calibration] = [
    'info.txt',
    'log.bin',
    'activity.bin',
    'calibration.json',
  ].map((member) => members.get(member));
  if (!info || !(log ?? activity)) {
    const lacks = info ? 'log.bin or activity.bin' : 'info.txt';
    throw new NotARecording(name, `has no ${lacks}. Download it from the ActiGraph again`);
  }
  const fields = headerFields(await readWhole({ name, open: info }, MAX_LIST_BYTES));
  const lacking = (field: string): InputError =>
    new InputError(
      `${name}: its info.txt has no usable "${field}". Download it from the ActiGraph again.`,
    );
  const serial = fields.get('serial number');
  const family = FAMILIES.find(([prefix]) => prefix.test(serial ?? ''));
  const [rateHz, scale, range] = ['sample rate', 'acceleration scale', 'acceleration max'].map(
    (field) => headerNumber(fields.get(field)),
  );
  if (!(rateHz >= 1 && rateHz <= MOST_HZ)) throw lacking('Sample Rate');
  const start = secondsOf(fields.get('start date'));
  if (!log && Number.isNaN(start)) throw lacking('Start Date');
  const calibrate = calibration && (await calibrationOf({ name, open: calibration }, rateHz));
  const settings = {
    calibrate,
    rateHz,
    // Every device that wrote activity.bin is of the first family.
    countsPerG: calibrate ? 1 : isScale(scale) ? scale : ((log ? family : FAMILIES[0])?.[1] ?? NaN),
    rotated: /^MOS/.test(serial ?? '') && fields.get('firmware') === '1.6.0',
  };
  const acc = range > 0 ? range : family?.[2];
  return {
    model: ['ActiGraph', fields.get('device type')].filter(Boolean).join(' '),
    serial,
    position: [fields.get('side'), fields.get('limb')].filter(Boolean).join(' ') || undefined,
    subject: fields.get('subject name'),
    wearer: stated({
      sex: fields.get('sex'),
      height: fields.get('height'),
      weight: fields.get('mass'),
      dominance: fields.get('dominance'),
    }),
    utcOffset: utcOffsetOf(fields.get('timezone')),
    sensors: ['acc'],
    range: acc ? { acc } : {},
    blocks(findings) {
      if (!log) return scanned(activity!(), activityScanner(settings, start));
      const noScale = (): Error => lacking('Acceleration Scale');
      return scanned(salvaged(log, findings), logScanner(settings, findings, noScale));
    },
  };
}

export async function openGt3x(source: Source): Promise<DeviceFile> {
  const [members] = await zipMembers(source, true);
  const byName = [...members].map(
    ([path, open]) => [path.replace(/.*\//, '').toLowerCase(), open] as const,
  );
  return openActigraph(source.name, new Map(byName));
}
