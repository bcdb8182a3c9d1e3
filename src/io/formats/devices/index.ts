/** The files that research wearables write themselves: Axivity, GENEActiv and ActiGraph. */
import { closeSync, openSync, readSync } from 'node:fs';
import { fromWallClock } from '../../../data/calendar.js';
import type { DeviceInfo } from '../../../data/dataset.js';
import type { Repair } from '../../../data/notices.js';
import { triad, unitFactor } from '../../../data/units.js';
import { InputError } from '../../../errors.js';
import { conversionOf } from '../../part/conversion.js';
import { sibling } from '../../files/list.js';
import { type Context, type Format, NotARecording, type Part } from '../../part/part.js';
import { fileName, type Source } from '../../files/source.js';
import { openActigraph, openGt3x } from './actigraph.js';
import { openAxivity } from './axivity.js';
import { DEVICE_UNITS, type DeviceFile, type Findings, headOf } from './device.js';
import { isGeneactiv, openGeneactiv } from './geneactiv.js';
import { Recordings } from './recordings.js';

const UNPACKED_GT3X = /^(log|activity)\.bin$/i;
const HEAD_BYTES = 512;

/** Undefined for a `.bin` of some other kind. */
async function openDevice(source: Source, all: readonly Source[]): Promise<DeviceFile | undefined> {
  if (source.live)
    throw new InputError(`${source.name} is a pipe. Save it to a file, and give that.`);
  if (source.path.endsWith('.cwa')) return openAxivity(source);
  if (source.path.endsWith('.gt3x')) return openGt3x(source);
  const head = await headOf(source, (bytes) => bytes.length >= HEAD_BYTES);
  if (isGeneactiv(head)) return openGeneactiv(source);
  const name = fileName(source).toLowerCase();
  const info = UNPACKED_GT3X.test(name) ? await sibling(source, 'info.txt', all) : undefined;
  if (!info) return undefined;
  const members = new Map([
    [name, () => source.open()],
    ['info.txt', () => info.open()],
  ]);
  return openActigraph(source.name, members);
}

function devicePart(source: Source, file: DeviceFile, context: Context): Part {
  const { name } = source;
  const { model, serial, position, wearer, sensors, subject, utcOffset } = file;
  const { notices, options } = context;
  const ranged = sensors.filter((sensor) => file.range[sensor]);
  const ranges = ranged.map((sensor) => `±${file.range[sensor]} ${DEVICE_UNITS[sensor]}`);
  const worn = position ? [`worn on: ${position}`] : [];
  notices.note('format', name, [`read as ${model}`, ...ranges, ...worn].join(', '));

  const conversions = sensors.map((sensor) =>
    conversionOf(name, sensor, { stated: DEVICE_UNITS[sensor] }, context),
  );
  const channels = sensors.flatMap((one, i) => triad(one, undefined, conversions[i].converted));
  const factors = conversions.flatMap(({ factor }) => [factor, factor, factor]);
  const range = Object.fromEntries(
    ranged.map((one) => [one, file.range[one]! * unitFactor(one, DEVICE_UNITS[one])!]),
  );
  const device: DeviceInfo = { model, serial, position, range, wearer };
  const report = (kind: Repair, count: number): void => notices.repair(kind, name, count);
  const findings: Findings = {
    damaged: (blocks) => report('damaged', blocks),
    warn: (topic, text) => notices.warn('device', name, text, topic),
  };
  return {
    source,
    channels,
    labelled: false,
    hasSubjects: subject !== undefined,
    async *read() {
      let begun = false;
      const recordings = new Recordings(
        channels,
        factors,
        (wallClock) => {
          begun = true;
          const start = fromWallClock(wallClock, utcOffset, options.timeZone);
          const base = Math.floor(start.seconds);
          const origin = { base, offset: start.seconds - base, ticksPerSecond: 1, key: '' };
          return { name, subject, start, device, origin };
        },
        report,
      );
      for await (const blocks of file.blocks(findings))
        for (const block of blocks) for (const chunk of recordings.push(block)) yield chunk;
      yield* recordings.end();
      if (!begun)
        throw new NotARecording(
          name,
          'holds no raw samples that can be read. It is empty or damaged, or the device was set to keep only epoch counts',
        );
    },
  };
}

/** A `.bin` that was named may as well be a table, so its first bytes decide. */
function isOtherBin({ file, path }: Source): boolean {
  if (!file || /\/(log|activity)\.bin$/i.test(path)) return false;
  const head = Buffer.alloc(HEAD_BYTES);
  try {
    const handle = openSync(file, 'r');
    readSync(handle, head);
    closeSync(handle);
  } catch {
    // Opening it as a device's file then reports the cause.
    return false;
  }
  return !isGeneactiv(head);
}

export const devices: Format = {
  claims: (source) =>
    /\.(cwa|gt3x)$/.test(source.path) ||
    (source.path.endsWith('.bin') && !source.live && !(source.named && isOtherBin(source))),
  async open(claimed, context, all) {
    const parts: Part[] = [];
    const refused: [Source, InputError][] = [];
    for (const source of claimed) {
      try {
        const file = await openDevice(source, all);
        if (file) parts.push(devicePart(source, file, context));
        else if (source.named) throw new NotARecording(source.name, 'is of no known device');
        else context.notices.note('skipped', source.name, 'passed over: it is of no known device');
      } catch (error) {
        if (source.named || !(error instanceof InputError)) throw error;
        refused.push([source, error]);
      }
    }
    if (refused.length === all.length) throw refused[0][1];
    for (const [{ name }, { message }] of refused)
      context.notices.warn('skipped', '', `Passed over: ${message}`, name);
    return { parts };
  },
};
