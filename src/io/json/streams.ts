/** Each stream of a JSON file as CSV, so that the one table reader judges its columns, units and clock. */
import { listed, quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { median } from '../../signal/rate.js';
import { lineOf } from '../files/sheets.js';
import { fileName, NotARecording, type Source, withText } from '../files/source.js';
import { type Context, onTrial } from '../part/context.js';
import { sensorNamed } from '../table/by-sensor.js';
import { type PlanOptions, planTables } from '../table/plan.js';
import type { Table } from '../table/schema.js';
import { type Facts, factsIn } from '../vocabulary/facts.js';
import { isActivity } from '../vocabulary/file-names.js';
import { meaningOf } from '../vocabulary/names.js';
import { fieldLines } from './fields.js';
import { type Block, type Scope, Streams } from './lists.js';

/** Every sample becomes a row with a cell for each field that any of them has. */
const MAX_FIELDS = 256;
/** More than a recorder has sensors. */
const MAX_STREAMS = 512;

const isLetter = (name: string): boolean => name.length === 1;

const DESCRIPTION = /meta|info|device|header|config/i;

type Column = [name: string, cell: (block: number, row: number) => unknown];

function keysWith(role: string, names: Iterable<string>): string[] {
  return [...names].filter((name) => meaningOf(name).role === role);
}

/** A packet's stamp is that of its first sample, and the rest follow evenly up to the next packet. */
function packetTimes(blocks: readonly Block[], key: string): Column[1] | undefined {
  const stamps = blocks.map(({ scope }) => scope.get(key));
  const times = stamps.map(Number);
  // Dates and long counts go out as they are, to be spread like any shared timestamps.
  if (!stamps.every((stamp) => typeof stamp === 'number'))
    return new Set(stamps).size > 1 ? (block) => stamps[block] : undefined;
  const steps = blocks.slice(0, -1).map(({ length }, at) => (times[at + 1] - times[at]) / length);
  const usual = median(steps);
  if (!(usual > 0)) return undefined;
  return (block, row) =>
    times[block] + row * (Math.abs(steps[block] / usual - 1) < 0.5 ? steps[block] : usual);
}

/** What the objects around the samples add to each row: its time, label, subject and recording. */
function outerColumns(blocks: readonly Block[], own: ReadonlySet<string>): Column[] {
  const keys = new Set(blocks.flatMap(({ scope }) => [...scope.keys()]));
  const of =
    (key: string): Column[1] =>
    (block) =>
      blocks[block].scope.get(key);
  const varies = (key: string): boolean =>
    blocks.some(({ scope }) => scope.get(key) !== blocks[0].scope.get(key));
  const columns = ['label', 'subject'].flatMap((role): Column[] => {
    const named = keysWith(role, keys).filter((key) => key !== 'category');
    const [key] = named.sort((a, b) => meaningOf(a).rank - meaningOf(b).rank);
    return key && keysWith(role, own).length === 0 ? [[role, of(key)]] : [];
  });
  const isTake = columns.some(([role]) => role === 'label') && varies('take');
  const timed = keysWith('time', own).length > 0;
  const stamps =
    timed || isTake ? [] : keysWith('time', keys).filter((key) => !/zone|start|end/i.test(key));
  const [stamped] = stamps.flatMap((key): Column[] => {
    const times = packetTimes(blocks, key);
    return times ? [[key, times]] : [];
  });
  const interval = Number(blocks[0].scope.get('interval_ms'));
  if (stamped) columns.push(stamped);
  else if (!timed && interval > 0) columns.push(['time (ms)', (_, row) => row * interval]);
  const parting = keysWith('recording', keys).filter((key) => key !== 'take' && varies(key));
  if (varies('take') && (isTake || !(timed || stamped))) parting.push('take');
  return [...columns, ...parting.map((key): Column => [key, of(key)])];
}

function csvOf(blocks: readonly Block[], file: string): string {
  // Each sample is flattened twice, since a million flattened ones would take half a gigabyte.
  const own = new Set<string>();
  for (const block of blocks) {
    for (let index = 0; index < block.length; index++) {
      const cells = block.row(index);
      if (cells instanceof Map) for (const name of cells.keys()) own.add(name);
      if (own.size > MAX_FIELDS)
        throw new InputError(`${file} has more than the limit of ${MAX_FIELDS} fields.`);
    }
  }
  const header = [...own];
  // Rows with no header have nowhere to name more columns.
  const outer = own.size > 0 ? outerColumns(blocks, own) : [];
  const lines = own.size > 0 ? [lineOf([...header, ...outer.map(([name]) => name)])] : [];
  blocks.forEach((block, at) => {
    for (let index = 0; index < block.length; index++) {
      const cells = block.row(index);
      const values = cells instanceof Map ? header.map((name) => cells.get(name)) : cells;
      lines.push(lineOf([...values, ...outer.map(([, cell]) => cell(at, index))]));
    }
  });
  return lines.join('');
}

/** A stream of one record describes the file, as Sensor Logger's Metadata does. */
function describing(streams: ReadonlyMap<string, Block[]>): Facts {
  const lines = [...streams]
    .filter(([name]) => DESCRIPTION.test(name))
    .flatMap(([, [block]]) =>
      block.row(0) instanceof Map ? fieldLines(block.row(0) as Scope) : [],
    );
  return factsIn(lines.join('\n'));
}

/** With no clock in them, nothing shows whether one window goes on from the last. */
function stackedWindows({ name }: Source, shape: readonly number[]): NotARecording {
  const reason = `holds an array of the shape [${shape.join(', ')}] with no clock. Save windows as .npz, as in numpy.savez("windows.npz", x=x, y=y)`;
  return new NotARecording(name, reason, 'faulty');
}

export async function jsonTables(
  source: Source,
  value: unknown,
  context: Context,
  options: PlanOptions = {},
): Promise<Table[]> {
  const { blocks: streams, shapes } = new Streams(value);
  if (streams.size > MAX_STREAMS)
    throw new NotARecording(source.name, `has more than the limit of ${MAX_STREAMS} lists`);
  const facts = { ...options.facts, ...describing(streams) };
  const byClass = streams.size > 1 && [...streams.keys()].some(isActivity);
  const tables: Table[] = [];
  const refused = new Map<string, NotARecording>();
  for (const [stream, blocks] of streams) {
    const table = withText(source, csvOf(blocks, source.name));
    const { scope } = blocks[0];
    // Edge Impulse names a file after its label, up to the first dot.
    const named = scope.has('interval_ms') ? fileName(source).split('.')[0] : undefined;
    const label =
      byClass && (isActivity(stream) || isLetter(stream) || !sensorNamed(stream))
        ? stream.replace(/.* /, '')
        : named;
    const trial = onTrial(context);
    const stacked = shapes.has(stream) ? stackedWindows(source, shapes.get(stream)!) : undefined;
    try {
      const planned = await planTables(table, trial, {
        ...options,
        stream,
        preamble: fieldLines(scope).join('\n'),
        facts: { ...(label && { label }), ...facts },
      });
      if (stacked && !planned[0]?.clock.column) throw stacked;
      tables.push(...planned);
      context.notices.include(trial.notices);
    } catch (error) {
      const cause = error instanceof InputError ? (stacked ?? error) : error;
      if (!(cause instanceof NotARecording)) throw cause;
      refused.set(stream, cause);
    }
  }
  if (tables.length === 0) {
    const errors = [...refused.values()];
    const likely = errors.length === 1 ? errors[0] : errors.find(({ doubt }) => doubt === 'faulty');
    throw likely ?? new NotARecording(source.name, 'holds no list of samples', 'none');
  }
  const left = [...refused.keys()].filter((name) => !DESCRIPTION.test(name));
  if (left.length > 0) {
    const text = `its lists ${listed(left.map(quoted), 6)} hold no motion, and were not read`;
    context.notices.note('skipped', source.name, text);
  }
  // The name of a file's only stream tells it from nothing.
  return tables.length === 1 ? [{ ...tables[0], stream: undefined }] : tables;
}
