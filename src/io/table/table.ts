/** A planned table as a part: its channels in standard units, and its rows scanned and repaired. */
import { later } from '../../data/calendar.js';
import { withoutTextMark } from '../../data/classes.js';
import { beyondRange, isAcceleration, standardUnit, triad, unitFactor } from '../../data/units.js';
import type { Channel } from '../../signal/channels.js';
import { conversionOf, givenUnits } from '../part/conversion.js';
import {
  type Context,
  mapRecordings,
  NotARecording,
  type Part,
  type PartChunk,
} from '../part/part.js';
import { Timeline } from '../repair/timeline.js';
import { textBlocks, wholeLines } from '../files/text.js';
import { toInstants } from './calendar.js';
import type { Column } from './column.js';
import { channelColumns } from './columns.js';
import { MAX_RADIANS_PER_SECOND } from './evidence.js';
import { LEAST_PLACEHOLDER } from './numbers.js';
import type { Table } from './schema.js';
import type { Run } from './runs.js';
import { Scanner, type ScanPlan } from './scanner.js';
import type { Triad } from './triads.js';

/** Recordings whose rows alternate that can be open at once. More means that the column is no subject. */
const MOST_OPEN = 256;

function hasCleanNames({ sensor, position, columns }: Triad): boolean {
  return triad(sensor, position).every(
    ({ name }, axis) => name === columns[axis].name.toLowerCase(),
  );
}

function channelsAndFactors(table: Table, context: Context): [Channel[], number[]] {
  const { source, columns, hints, inferred } = table;
  const { notices, options } = context;
  const shown = inferred.find(
    (unit, index) => unit && isAcceleration(columns.triads[index].sensor),
  );
  const channels: Channel[] = [];
  const factors: number[] = [];
  columns.triads.forEach((one, index) => {
    const { sensor } = one;
    const seen = inferred[index] ?? (isAcceleration(sensor) ? shown : undefined);
    // The clean table's names mean its units, unless the values themselves rule that out.
    const clean =
      hasCleanNames(one) &&
      table.dialect.header &&
      [seen, shown].every((unit) => !unit || unit === 'm/s²');
    const usual =
      one.columns.find(({ unit }) => unit)?.unit ??
      hints.units?.[sensor] ??
      (clean ? standardUnit(sensor) : undefined);
    const conversions = one.columns.map(({ unit }) =>
      conversionOf(
        source.name,
        sensor,
        { stated: unit ?? usual, inferred: seen, ios: hints.apple && !hints.standardised },
        context,
      ),
    );
    const [stated, observed] = [usual, inferred[index]].map(
      (unit) => unit && unitFactor(sensor, unit),
    );
    if (stated && observed && stated !== observed && !givenUnits(options.units)[sensor]) {
      const text = `${sensor} is said to be in ${usual}, but its values look like ${seen}; if they are, give --units ${sensor}=${seen}`;
      notices.warn('units', source.name, text);
    }
    channels.push(
      ...triad(
        sensor,
        one.position,
        conversions.every(({ converted }) => converted),
      ),
    );
    factors.push(...conversions.map(({ factor }) => factor));
  });
  if (hints.mayBeIos && (options.ios ?? hints.apple) === undefined) {
    notices.note(
      'sign',
      source.name,
      "acceleration keeps the file's sign; if that is Apple's, --ios makes it the usual one",
    );
  }
  for (const { name, index } of columns.scalars) {
    const taken = name === '' || channels.some((channel) => channel.name === name);
    channels.push({
      name: taken ? `${name || 'column'}_${index + 1}` : withoutTextMark(name),
      sensor: 'other',
    });
    factors.push(1);
  }
  return [channels, factors];
}

/** The columns of text, each under a name that the clean table has no other use for. */
function keptColumns(
  { texts }: Table['columns'],
  channels: readonly Channel[],
): Map<string, Column> | undefined {
  const taken = ['', 'time', 'label', 'subject', ...channels.map(({ name }) => name)];
  const kept = new Map<string, Column>();
  for (const column of texts) {
    const name = withoutTextMark(column.name);
    const free = !taken.includes(name) && !kept.has(name);
    kept.set(free ? name : `${name || 'column'}_${column.index + 1}`, column);
  }
  return kept.size > 0 ? kept : undefined;
}

async function* afterBytes(
  blocks: AsyncIterable<Uint8Array>,
  skip: number,
): AsyncGenerator<Uint8Array> {
  for await (const block of blocks) {
    if (block.length > skip) yield block.subarray(skip);
    skip = Math.max(0, skip - block.length);
  }
}

/** A clock that returns to 0, as a time of day does at midnight, is made to run on. */
function unwrapper(period?: number): (times: Float64Array) => void {
  let [last, shift] = [NaN, 0];
  return (times) => {
    for (let row = 0; period && row < times.length; row++) {
      // Only a step from one end of the range to the other is a wrap; any other is a restart or a gap.
      if (Math.abs(times[row] - last) > 0.9 * period) shift += times[row] < last ? period : -period;
      last = times[row];
      times[row] += shift;
    }
  };
}

async function* readTable(
  table: Table,
  channels: Channel[],
  { factors, kept }: Pick<ScanPlan, 'factors' | 'kept'>,
  context: Context,
): AsyncGenerator<PartChunk> {
  const { source, dialect, columns, clock, hints } = table;
  const plan = {
    ...table,
    file: source.name,
    channels: channelColumns(columns),
    factors,
    ceilings: channels.map(({ sensor, unit }, c) =>
      unit ? beyondRange(sensor) : table.fractional[c] ? LEAST_PLACEHOLDER : Infinity,
    ),
    kept,
    labelNames: hints.labels,
  };
  const scanner = new Scanner(plan, context);
  const unwrap = unwrapper(clock.wrapSeconds);
  const zone = table.calendar?.localZone;
  const toUtc = zone === undefined ? undefined : toInstants(zone, clock.baseSeconds);
  const open = new Map<string, Timeline>();
  function* closeAll(): Generator<PartChunk> {
    for (const timeline of open.values()) yield* timeline.end();
    open.clear();
  }
  function* route(runs: Run[]): Generator<PartChunk> {
    for (const run of runs) {
      const { key, subject } = run;
      if (!open.has(key)) {
        if (!table.interleaved || open.size >= MOST_OPEN) yield* closeAll();
        open.set(
          key,
          new Timeline(
            { source, subject, key, clock, channels, rateHz: hints.rateHz },
            context.notices,
          ),
        );
      }
      unwrap(run.times);
      toUtc?.(run.times);
      yield* open.get(key)!.push(run);
    }
  }
  const blocks = afterBytes(table.opened?.blocks ?? textBlocks(source), dialect.start);
  table.opened = undefined;
  for await (const lines of wholeLines(source.name, blocks, () => scanner.line))
    yield* route(scanner.scan(lines));
  yield* route(scanner.finish());
  yield* closeAll();
}

/** The head of a file may be at rest, so rotation too fast for rad/s is also looked for later on. */
function checkRotation(
  { samples }: PartChunk,
  channels: readonly Channel[],
  file: string,
  { notices }: Context,
): void {
  const first = channels.findIndex(({ sensor }) => sensor === 'gyro');
  const stride = 16 * channels.length;
  let fast = 0;
  for (let at = first; first >= 0 && at < samples.length; at += stride) {
    if (Math.hypot(samples[at], samples[at + 1], samples[at + 2]) > 2 * MAX_RADIANS_PER_SECOND)
      fast++;
  }
  if (fast > 2) {
    notices.warn(
      'units',
      file,
      'gyro has values too large for rad/s; if they are deg/s, give --units gyro=deg/s',
    );
  }
}

export function tablePart(table: Table, context: Context): Part {
  const { source, columns, calendar } = table;
  const [channels, factors] = channelsAndFactors(table, context);
  const kept = context.keepsTexts ? keptColumns(columns, channels) : undefined;
  const part: Part = {
    source,
    channels,
    texts: kept && [...kept.keys()],
    labelled: columns.label !== undefined,
    hasSubjects: columns.subject !== undefined,
    rateHz: table.rateHz,
    firstLabels: table.firstLabels,
    async *read() {
      let empty = true;
      for await (const chunk of readTable(table, channels, { factors, kept }, context)) {
        checkRotation(chunk, channels, source.name, context);
        empty = false;
        yield chunk;
      }
      if (empty)
        throw new NotARecording(source.name, 'has no row with a time and a value for every sensor');
    },
  };
  if (!calendar) return part;
  async function* read(): AsyncGenerator<PartChunk> {
    let count = 0;
    yield* mapRecordings(part, (recording) => {
      const { base, offset } = recording.origin!;
      // A clock that may have restarted is no longer tied to the calendar, unless it counts dates.
      const tied = count++ === 0 || calendar!.by === 'clock' || table.interleaved;
      return tied ? { ...recording, start: later(calendar!.zero, base + offset) } : recording;
    }).read();
  }
  return { ...part, read };
}
