/** ActiGraph `.gt3x`: a zip of `info.txt` and the samples. It is read the same way once unpacked. */
import { InputError } from '../../../errors.js';
import { MAX_LIST_BYTES } from '../../files/limits.js';
import { NotARecording } from '../../part/part.js';
import { readWhole, type Source } from '../../files/source.js';
import { activityScanner, isScale, logScanner } from './actigraph-records.js';
import { BrokenMember, type Member, streamedMembers } from './archive.js';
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
  const fields = headerFields(await readWhole(name, info(), MAX_LIST_BYTES));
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
  const settings = {
    rateHz,
    // Every device that wrote activity.bin is of the first family.
    countsPerG: isScale(scale) ? scale : ((log ? family : FAMILIES[0])?.[1] ?? NaN),
    rotated: /^MOS/.test(serial ?? '') && fields.get('firmware') === '1.6.0',
  };
  const uncalibrated =
    calibration &&
    /"isCalibrated"\s*:\s*false/.test(String(await readWhole(name, calibration(), MAX_LIST_BYTES)));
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
      if (uncalibrated)
        findings.warn('calibration', 'its calibration.json is not applied, only the nominal scale');
      if (!log) return scanned(activity!(), activityScanner(settings, start, findings));
      const noScale = (): Error => lacking('Acceleration Scale');
      return scanned(salvaged(log, findings), logScanner(settings, findings, noScale));
    },
  };
}

export async function openGt3x(source: Source): Promise<DeviceFile> {
  return openActigraph(source.name, await streamedMembers(source));
}
