/** Many tables at once: which are recordings, which belong together, and what units they share. */
import { listed } from '../../data/words.js';
import { sibling } from '../files.js';
import { joinParts, withTotalAcceleration } from '../join.js';
import { readList } from '../labels/list.js';
import { type Context, NotARecording, type Part } from '../part.js';
import { fileName, folderOf, peek, type Source } from '../source.js';
import { textBlocks } from '../text.js';
import { sensorOf, withoutSensor, wordsOf } from './names.js';
import { planTables, type Table } from './plan.js';
import type { Hints } from './recorders.js';
import { tablePart, type TablePart } from './table.js';

export interface OpenedTables {
  parts: Part[];
  /** The files that hold no recording, and why. */
  rejected: Map<Source, NotARecording>;
}

/** More than its two lines take. */
const METADATA_BYTES = 2 ** 14;

/** The time of day after a date in a file's name. */
const NAMED_TIME = /(?<=20\d\d\D?\d\d\D?\d\d\D)(\d\d)\D?(\d\d)\D?(\d\d)(?=[^/]*$)/;
/** An app opens its sensors' files one after another, and may name each by the time. */
const SAME_START_SECONDS = 2;

/** Sensor Logger's Metadata.csv says which platform wrote a folder, and whether signs were unified. */
async function iosFolders(sources: readonly Source[]): Promise<Set<string>> {
  const folders = new Set<string>();
  for (const source of new Map(sources.map((one) => [folderOf(one), one])).values()) {
    const metadata = await sibling(source, 'Metadata.csv', sources);
    if (!metadata) continue;
    const opened = await peek(textBlocks(metadata), (head) => head.length >= METADATA_BYTES);
    await opened.close();
    const text = opened.head.toString().toLowerCase();
    const [header, row = ''] = text.replaceAll('"', '').split(/[\r\n]+/, 2);
    // A device's name can hold a comma, so cells are found by their values and not by their places.
    const cells = row.split(/\s*[,;\t]\s*/);
    if (header.includes('platform') && cells.includes('ios') && !cells.includes('true'))
      folders.add(folderOf(source));
  }
  return folders;
}

/** A file at rest shows no unit, so it takes the one that files with the same columns agree on. */
function shareInferredUnits(tables: readonly Table[]): void {
  const keyOf = ({ layout, columns }: Table, index: number): string =>
    [columns.triads[index].sensor, index, layout.width, layout.header?.join()].join();
  const seen = new Map<string, Set<string>>();
  for (const table of tables) {
    table.inferred.forEach((unit, index) => {
      if (unit)
        seen.set(
          keyOf(table, index),
          (seen.get(keyOf(table, index)) ?? new Set<string>()).add(unit),
        );
    });
  }
  for (const table of tables) {
    table.inferred = table.inferred.map((unit, index) => {
      const others = [...(seen.get(keyOf(table, index)) ?? [])];
      return unit ?? (others.length === 1 ? others[0] : undefined);
    });
  }
}

/** Tables whose paths differ only in the sensor, or also by a moment in the time that they name. */
function groupByName(tables: readonly Table[]): Table[][] {
  const groups: Table[][] = [];
  const known = new Map<string, { time: number; group: Table[] }[]>();
  for (const table of tables) {
    const path = table.source.path.replace(/\.\w+$/, '');
    const [stamp, ...clock] = (sensorOf(wordsOf(fileName(table.source))) &&
      NAMED_TIME.exec(path)) || [''];
    const time = clock.reduce((sum, part) => 60 * sum + Number(part), 0);
    const key = path.replace(stamp, '').split('/').map(withoutSensor).join('/');
    const alike = known.get(key) ?? [];
    known.set(key, alike);
    const near = alike.find((other) => Math.abs(other.time - time) <= SAME_START_SECONDS);
    if (near) near.group.push(table);
    else {
      groups.push([table]);
      alike.push({ time, group: groups[groups.length - 1] });
    }
  }
  return groups;
}

/** Splits tables of one name into those that can be joined, and passes over uncalibrated twins. */
function joinable(tables: readonly Table[], context: Context): TablePart[][] {
  const sensorsOf = ({ columns }: Table): string[] =>
    columns.triads.map(({ sensor, position }) => `${position ?? ''}${sensor}`);
  const isRaw = (table: Table): boolean =>
    /uncalibrated/i.test(table.sensor ?? fileName(table.source));
  const calibrated = tables.filter((table) => !isRaw(table)).flatMap(sensorsOf);
  if (calibrated.includes('linacc') && calibrated.includes('gravity')) calibrated.push('acc');
  const twins = tables.filter(
    (table) => isRaw(table) && sensorsOf(table).every((one) => calibrated.includes(one)),
  );
  if (twins.length > 0) {
    const sensors = listed(twins.flatMap(sensorsOf));
    context.notices.note(
      'skipped',
      twins[0].source.name,
      `uncalibrated ${sensors} not read, since the calibrated data is there`,
    );
  }
  const kept = tables.filter((table) => !twins.includes(table));
  const sensors = kept.flatMap(sensorsOf);
  const distinct =
    new Set(sensors).size === sensors.length &&
    kept.every((table) => table.columns.triads.length > 0);
  const parts = kept.map((table) => tablePart(table, context));
  return distinct ? [parts] : parts.map((part) => [part]);
}

export async function openTables(
  sources: readonly Source[],
  context: Context,
  hints: Hints = {},
): Promise<OpenedTables> {
  const ios = await iosFolders(sources);
  const tables: Table[] = [];
  const rejected = new Map<Source, NotARecording>();
  const plan = async (source: Source, motionOnly: boolean): Promise<void> => {
    const own = { ...hints, ...(ios.has(folderOf(source)) && { ios: true }) };
    try {
      tables.push(...(await planTables(source, context, { hints: own, motionOnly })));
      rejected.delete(source);
    } catch (error) {
      if (!(error instanceof NotARecording)) throw error;
      rejected.set(source, error);
    }
  };
  for (const source of sources) await plan(source, !source.live);
  // Columns that name no sensor are read only where there is nothing better.
  if (tables.length === 0) {
    for (const source of sources)
      if (!source.live && !(await readList(source, context))) await plan(source, false);
  }
  shareInferredUnits(tables);

  const parts = groupByName(tables)
    .flatMap((group) => joinable(group, context))
    .map((group) => withTotalAcceleration(joinParts(group, context), context));
  return { parts, rejected };
}

/** The tables of a known data set. A file with no rows is passed over, unless they all are. */
export async function openKnownTables(
  sources: readonly Source[],
  context: Context,
  hints: Hints,
): Promise<Part[]> {
  const { parts, rejected } = await openTables(sources, context, hints);
  for (const [source, error] of rejected) {
    if (parts.length === 0 || source.named) throw error;
    context.notices.warn(
      'skipped',
      source.name,
      `passed over: it ${error.reason.split(/[.;] /)[0]}`,
    );
  }
  return parts;
}
