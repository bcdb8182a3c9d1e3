/** Decides what each file is, from its head: motion, labels, metadata or something else. */
import { counted, listed } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { groupBy, groupsOf } from '../../data/group-by.js';
import { isJson, opensAsJson, readJson } from '../json/read.js';
import { jsonTables } from '../json/streams.js';
import { jsonList } from '../labels/json-list.js';
import { type LabelList, readList } from '../labels/list.js';
import { type Context, NotARecording, onTrial } from '../part/part.js';
import { fileName, folderOf, type Source } from '../files/source.js';
import { FEW_ROWS, type PlanOptions, planTables } from '../table/plan.js';
import type { Table } from '../table/schema.js';
import type { Hints } from '../table/recorders.js';
import { isActivity, mayBePosition, namesLabels, nameWords } from '../vocabulary/file-names.js';
import { Metadata } from './metadata.js';
import { coverSameTime } from './sensors.js';
import { tableTrack, type Track } from './track.js';

const LEAST_ROWS = 4;

/** What one file is. */
type Kind = { tables: Table[] } | { list: LabelList } | { other: NotARecording };

export interface Sorted {
  tracks: Track[];
  lists: LabelList[];
  /** The files that are neither, and not metadata, with the reason. */
  others: Map<Source, NotARecording>;
}

export interface ClassifyOptions {
  /** What a public data set's files leave out. */
  hints?: Hints;
  /** Files of other types that may hold metadata. */
  beside?: readonly Source[];
  /** Another format has found motion here already. */
  hasMotion?: boolean;
}

async function kindOf(
  source: Source,
  context: Context,
  options: PlanOptions,
  asJson = false,
): Promise<Kind> {
  let json: unknown;
  try {
    if (asJson || (await isJson(source))) json = await readJson(source, context);
    return {
      tables: await (json === undefined
        ? planTables(source, context, options)
        : jsonTables(source, json, context, options)),
    };
  } catch (other) {
    if (!(other instanceof NotARecording)) throw other;
    if (source.live) return { other };
    if (!asJson && json === undefined && (await opensAsJson(source))) {
      const kind = await kindOf(source, context, options, true);
      if (!('other' in kind)) return kind;
    }
    try {
      const list = await (json === undefined
        ? readList(source, context)
        : jsonList(source, json, context));
      return list ? { list } : { other };
    } catch (fault) {
      if (fault instanceof NotARecording) return { other: fault };
      throw fault;
    }
  }
}

/** The same for tables that one recorder wrote. */
function dialectKey({ dialect, columns }: Table): string {
  return [columns.triads.map(({ sensor }) => sensor), dialect.width, dialect.header].join();
}

/**
 * The tables whose three columns name no sensor, and are some other quantity: no such table of their
 * layout feels gravity, or they run beside an accelerometer's file, as a rotation vector does.
 */
function otherQuantities(dialects: readonly Table[][]): Table[] {
  const named = dialects.flat().filter((one) => one.sure && one.hints.sensor === 'acc');
  const byFolder = groupBy(named, ({ source }) => folderOf(source));
  const accompanies = ({ source, span }: Table): boolean =>
    !nameWords(fileName(source)).some(mayBePosition) &&
    (byFolder.get(folderOf(source)) ?? []).some(
      (one) =>
        isActivity(fileName(source)) === isActivity(fileName(one.source)) &&
        (span?.dated === true || (span?.whole === true && !isActivity(fileName(source)))) &&
        coverSameTime(span, one.span),
    );
  return dialects.flatMap((alike) => {
    const unnamed = alike.filter(({ sure, source }) => !sure && !source.named);
    const given = alike.some(({ sure, source }) => !sure && source.named);
    const felt = given || unnamed.some(({ inferred }) => inferred.some(Boolean));
    return felt ? unnamed.filter(accompanies) : unnamed;
  });
}

/** Where each file's columns name one position, and not the same, that is where its device was worn. */
function liftPositions(tables: readonly Table[]): void {
  const own = tables.map(({ columns }) => new Set(columns.triads.map((one) => one.position)));
  const named = new Set(own.flatMap((positions) => [...positions].filter(Boolean)));
  if (named.size < 2 || own.some(({ size }) => size > 1)) return;
  for (const { columns, span } of tables) {
    if (span) span.position = columns.triads[0]?.position;
    columns.triads = columns.triads.map((one) => ({ ...one, position: undefined }));
  }
}

/** A file at rest shows no unit, so it takes the one that files with the same columns agree on. */
function shareInferredUnits(alike: readonly Table[]): void {
  alike[0].inferred.forEach((_, index) => {
    const units = [...new Set(alike.flatMap(({ inferred }) => inferred[index] ?? []))];
    if (units.length === 1) for (const { inferred } of alike) inferred[index] = units[0];
  });
}

export async function classify(
  sources: readonly Source[],
  context: Context,
  { hints, beside = [], hasMotion = false }: ClassifyOptions = {},
): Promise<Sorted> {
  const metadata = hints ? new Metadata() : await Metadata.find([...sources, ...beside], context);
  const kinds = new Map<Source, Kind>();
  // What is said of a file waits until it is known to be read.
  const trials = new Map<Source, Context>();
  const decide = async (source: Source, motionOnly: boolean): Promise<void> => {
    const trial = onTrial(context);
    trials.set(source, trial);
    kinds.set(
      source,
      await kindOf(source, trial, { hints, motionOnly, facts: metadata.about(source) }),
    );
  };
  const tablesOf = (): Table[] =>
    [...kinds.values()].flatMap((one) => ('tables' in one ? one.tables : []));
  for (const source of sources) await decide(source, !source.live);
  // Columns that name no sensor are read only where there is nothing better.
  if (tablesOf().length === 0 && !hasMotion) {
    for (const [source, kind] of kinds)
      if ('other' in kind && !source.live && !metadata.sources.has(source))
        await decide(source, false);
  }

  // Offsets and other constants have a sensor's names too.
  const isScrap = ({ dialect, source }: Table): boolean =>
    dialect.sample.length < LEAST_ROWS && !source.named;
  if (tablesOf().some(({ dialect }) => dialect.sample.length >= FEW_ROWS)) {
    for (const [source, kind] of kinds) {
      if ('tables' in kind && kind.tables.every(isScrap))
        kinds.set(source, {
          other: new NotARecording(source.name, 'has too few rows to be a recording'),
        });
    }
  }

  const dialects = groupsOf(tablesOf(), dialectKey);
  dialects.forEach(shareInferredUnits);
  const unsure = otherQuantities(dialects);
  const doubted = new Set(hasMotion || unsure.length < dialects.flat().length ? unsure : []);
  liftPositions(dialects.flat());

  const sorted: Sorted = { tracks: [], lists: [], others: new Map() };
  for (const [source, kind] of kinds) {
    const tables = 'tables' in kind ? kind.tables.filter((table) => !doubted.has(table)) : [];
    sorted.tracks.push(...tables.map(tableTrack));
    if ('list' in kind) sorted.lists.push(kind.list);
    if (tables.length > 0 || 'list' in kind) context.notices.include(trials.get(source)!.notices);
    else if (metadata.sources.has(source))
      context.notices.note('metadata', source.name, 'read as metadata');
    else {
      const reason =
        'has columns that name no sensor, beside files of motion. Name them with --columns';
      sorted.others.set(
        source,
        'other' in kind ? kind.other : new NotARecording(source.name, reason),
      );
    }
  }
  return sorted;
}

/** Names the files that were passed over. It is an error if one was asked for, or if they are all. */
export function passOver(
  others: Sorted['others'],
  nothingElse: boolean,
  { notices }: Context,
): void {
  const errors = [...others.values()];
  for (const [source, error] of others) if (source.named) throw error;
  if (nothingElse && errors.length > 0) {
    const likely = errors.length === 1 ? errors[0] : errors.find(({ doubt }) => doubt === 'faulty');
    const [{ root }] = others.keys();
    const names = listed([...others.keys()].map(fileName), 5);
    throw (
      likely ??
      new InputError(
        `${root} holds no recording among ${counted(others.size, 'text file')}: ${names}. Give one of them alone to see why.`,
      )
    );
  }
  for (const [source, { reason, doubt }] of others) {
    const { name } = source;
    if (reason !== 'is empty' && namesLabels(fileName(source)))
      notices.warn('skipped', name, 'passed over: it has no rows of start,end,label or file,label');
    else if (doubt === 'none') notices.note('skipped', name, 'passed over: it holds no motion');
    else notices.warn('skipped', name, `passed over: it ${reason.split(/[.;] /)[0]}`);
  }
}
