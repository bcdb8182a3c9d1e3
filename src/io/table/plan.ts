/** Reads the head of a table and settles everything that the scanner needs to read the rest. */
import { ClassTable } from '../../data/classes.js';
import { Notices } from '../../data/notices.js';
import { typicalStep } from '../../data/rate.js';
import { joinRows } from '../../data/rows.js';
import { isAcceleration } from '../../data/units.js';
import { listed, quoted } from '../../data/words.js';
import { lineTooLong, MAX_LINE_BYTES } from '../limits.js';
import { type Context, NotARecording } from '../part.js';
import { fileName, peek, type Peeked, type Source } from '../source.js';
import { LINE_FEED, RETURN, textBlocks } from '../text.js';
import { isZip } from '../zip.js';
import { sensorNamed, sensorsIn } from './by-sensor.js';
import { type Clock, findClock } from './clock.js';
import type { Column } from './column.js';
import { type Columns, findColumns } from './columns.js';
import { hasFractions, restingUnit, rotationUnit } from './evidence.js';
import { findLayout, type Layout } from './layout.js';
import { meaningOf, sensorOf, wordsOf } from './names.js';
import { LEAST_PLACEHOLDER } from './numbers.js';
import { type Hints, recorderHints } from './recorders.js';
import { Scanner } from './scanner.js';
import { serialRewrite } from './serial.js';

/** Some thousands of rows: enough to see the unit and the rate, and no burden for many files. */
const HEAD_BYTES = 2 ** 18;
/** All that is looked at where a data set has already said what its columns are. */
const KNOWN_HEAD_BYTES = 2 ** 13;
/** A live source is judged on fewer, so that the first result is not kept waiting. */
const LIVE_ROWS = 48;
/** All that a table of known layout needs, and all that is kept of any sample afterwards. */
const FEW_ROWS = 24;

export interface Table {
  source: Source;
  layout: Layout;
  hints: Hints;
  columns: Columns;
  clock: Clock;
  /** Only the rows that have this in the sensor column. */
  sensor?: string;
  /** For each triad, the unit that its first values show. */
  inferred: (string | undefined)[];
  /** For each channel, whether its first values have fractions, and so are no raw counts. */
  fractional: boolean[];
  rateHz: number;
  /** Rows of different subjects or devices alternate. */
  interleaved: boolean;
  /** The open file, where it is to be read at once or cannot be opened again. */
  opened?: Peeked;
}

type Unexamined = Omit<Table, 'inferred' | 'fractional' | 'rateHz' | 'interleaved'>;

export interface PlanOptions {
  hints?: Hints;
  /** A table with no three-axis sensor is no recording. */
  motionOnly?: boolean;
  keepOpen?: boolean;
}

export function channelColumns({ triads, scalars }: Columns): Column[] {
  return [...triads.flatMap(({ columns }) => columns), ...scalars];
}

function lastLineEnd(bytes: Buffer): number {
  return Math.max(bytes.lastIndexOf(LINE_FEED), bytes.lastIndexOf(RETURN));
}

function openHead(source: Source, blocks: AsyncIterable<Uint8Array>): Promise<Peeked> {
  return peek(blocks, (head) => {
    const long =
      head.length >= HEAD_BYTES &&
      (lastLineEnd(head) > head.length / 2 || head.length > MAX_LINE_BYTES);
    if (long || !source.live) return long;
    return (
      (head.toString('latin1').match(/\d\D{1,16}\d[^\r\n]{0,4096}[\r\n]/g)?.length ?? 0) >=
      LIVE_ROWS
    );
  });
}

function checkHead({ name }: Source, { head }: Peeked): void {
  const start = head.subarray(0, 4096);
  const controls = start.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  // Loggers pad text with zeros, so those alone do not make a file binary unless it opens with them.
  const zeros = start.filter((byte) => byte === 0).length;
  if (
    controls - zeros > start.length / 50 ||
    (zeros > 0 && start[0] === 0) ||
    isZip(start) ||
    start.toString('latin1', 0, 4) === '%PDF'
  ) {
    throw new NotARecording(
      name,
      "is not a text file. Export it as CSV from the spreadsheet or the recorder's own software",
    );
  }
  const end = lastLineEnd(head);
  if (head.length - end > MAX_LINE_BYTES / 2 && head.length > MAX_LINE_BYTES) {
    throw lineTooLong(name, head.toString('latin1', 0, end + 1).split('\n').length);
  }
}

/** Scans the head as the whole will be scanned, and reports nothing of it. */
function examine(table: Unexamined, head: Buffer, context: Context): Table {
  const { source, layout, columns } = table;
  const channels = channelColumns(columns);
  const notices = new Notices();
  // The units are still to be found, and nothing that may be a placeholder is evidence of them.
  const [factors, ceilings] = [1, LEAST_PLACEHOLDER].map((value) => channels.map(() => value));
  const plan = { ...table, file: source.name, channels, factors, ceilings };
  const scanner = new Scanner(plan, { ...context, notices, classes: new ClassTable(notices) });
  const end = lastLineEnd(head.subarray(0, layout.start + HEAD_BYTES)) + 1;
  const runs = scanner.scan({ bytes: head.subarray(layout.start, end), unterminated: false });
  const samples = runs.length > 0 ? joinRows(runs).samples : new Float32Array();
  const inferred = columns.triads.map(({ sensor }, index) => {
    if (sensor === 'gyro') return rotationUnit(samples, channels.length, 3 * index);
    return isAcceleration(sensor) && sensor !== 'linacc'
      ? restingUnit(samples, channels.length, 3 * index)
      : undefined;
  });
  const own = runs.filter(({ key }) => key === runs[0].key);
  const changes = runs.filter(({ key }, index) => key !== runs[index - 1]?.key).length;
  const interleaved = changes > 2 * new Set(runs.map(({ key }) => key)).size;
  return {
    ...table,
    inferred,
    fractional: channels.map((_, c) => hasFractions(samples, channels.length, c)),
    rateHz: own.length > 0 ? 1 / typicalStep(joinRows(own).times) : NaN,
    interleaved,
  };
}

function tellLeftOut(
  file: string,
  columns: Columns,
  clock: Clock,
  { notices, keepsTexts }: Context,
): void {
  const { label, subject, sensor, recording } = columns;
  const used = new Set([
    ...channelColumns(columns),
    label,
    subject,
    sensor,
    clock.column,
    clock.date,
    ...(clock.parts ?? []).map(({ column }) => column),
    ...(keepsTexts ? columns.texts : recording),
  ]);
  const left = columns.all.filter(
    (column) => !used.has(column) && column.role !== 'skip' && column.cells.length > 0,
  );
  if (left.length === 0) return;
  const names = listed(left.map(({ name }) => quoted(name)));
  notices.note(
    'columns',
    file,
    `not used: ${names}; --columns NAME=label, =subject or =time gives a column a part`,
  );
}

async function splitBySensor(
  table: Unexamined,
  column: Column,
  options: PlanOptions,
  context: Context,
): Promise<Unexamined[]> {
  const { source, layout, columns } = table;
  if (source.live)
    throw new NotARecording(
      source.name,
      'has a row for each sensor, which needs a file and not a pipe',
    );
  const sensors = await sensorsIn(source, layout, column.index, context.options.encoding);
  context.notices.note(
    'sensors',
    source.name,
    `the rows of ${listed(sensors.map(quoted))} are read, and no others`,
  );
  return sensors.map((sensor) => {
    const hints = { ...recorderHints(layout, sensor), ...options.hints };
    const triads = [{ ...columns.triads[0], sensor: hints.sensor ?? sensorNamed(sensor)! }];
    return { ...table, sensor, hints, columns: { ...columns, triads, scalars: [] } };
  });
}

/** One table, or one for each sensor where a column says which sensor a row is from. */
async function planHead(
  source: Source,
  opened: Peeked,
  options: PlanOptions,
  context: Context,
): Promise<Table[]> {
  const { name } = source;
  checkHead(source, opened);
  const known = options.hints?.only !== undefined;
  const head = known ? opened.head.subarray(0, KNOWN_HEAD_BYTES) : opened.head;
  const whole = opened.whole && head.length === opened.head.length;
  const layout = findLayout(name, { head, whole }, context.options, known ? FEW_ROWS : undefined);
  const [folder = '', file] = ['', ...source.path.split('/')].slice(-2);
  const hints: Hints = {
    sensor: sensorOf(wordsOf(file)) ?? sensorOf(wordsOf(folder)),
    ...recorderHints(layout, fileName(source)),
    ...options.hints,
  };
  if (hints.refusal) throw new NotARecording(name, hints.refusal);
  const noMotion = (): NotARecording =>
    new NotARecording(
      name,
      'has no x, y and z columns of a motion sensor. Name them with --columns',
    );
  const unnamed = layout.header?.every((column) => !meaningOf(column).axis);
  if (options.motionOnly && unnamed && !context.options.columns && !hints.rename) throw noMotion();
  // What is said of a file that turns out to be no recording would only mislead.
  const quiet = { ...context, notices: new Notices() };
  const columns = findColumns(name, layout, hints, quiet);
  if (columns.triads.length === 0 && (options.motionOnly || columns.scalars.length === 0)) {
    throw noMotion();
  }
  const clock = findClock(name, columns, hints, context);
  columns.scalars = columns.scalars.filter(
    (one) => !clock.parts?.some(({ column }) => column === one),
  );
  let tables: Unexamined[] = [{ source, layout, hints, columns, clock }];
  if (columns.sensor) tables = await splitBySensor(tables[0], columns.sensor, options, context);
  else context.notices.include(quiet.notices);
  if (hints.recorder && !hints.only)
    context.notices.note('recorder', name, `read as a file of ${hints.recorder}`);
  if (!hints.only) tellLeftOut(name, columns, clock, context);
  if (columns.triads.length === 0) {
    context.notices.warn(
      'columns',
      name,
      'no column names a motion sensor, so values pass through unchanged; --columns renames them',
    );
  }
  const planned = tables.map((table) => examine(table, head, context));
  layout.sample.splice(FEW_ROWS);
  for (const column of columns.all) Object.assign(column, { cells: [], numbers: [] });
  return planned;
}

export async function planTables(
  file: Source,
  context: Context,
  options: PlanOptions = {},
): Promise<Table[]> {
  let source = file;
  let opened = await openHead(source, textBlocks(source));
  let kept = false;
  try {
    const rewrite = options.hints?.only ? undefined : serialRewrite(file.name, opened.head);
    if (rewrite) {
      source = { ...file, open: () => rewrite(textBlocks(file)) };
      opened = await openHead(source, rewrite(opened.blocks));
    }
    const tables = await planHead(source, opened, options, context);
    kept = tables.length === 1 && (source.live ?? options.keepOpen ?? false);
    return kept ? [{ ...tables[0], opened }] : tables;
  } finally {
    if (!kept) await opened.close();
  }
}
