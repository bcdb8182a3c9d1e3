/**
 * Finds the lists of samples in a JSON value, however deep they lie and however they are cut into
 * packets, messages or takes. Lists under the same keys, or of the same named sensor, are one stream.
 */
import { groupBy } from '../../data/group-by.js';
import { sensorNamed } from '../table/by-sensor.js';
import { epochTicks } from '../table/clock.js';
import { meaningOf, namesAxes, wordsOf } from '../vocabulary/names.js';
import { type Fields, flatten, isFields, isScalar, shortName } from './fields.js';

export type Scope = ReadonlyMap<string, unknown>;

/** Consecutive samples, with the single values of the objects that they lie in. */
export interface Block {
  scope: Scope;
  length: number;
  /** A sample's cells by name, or in order where they have none. */
  row(index: number): Map<string, unknown> | unknown[];
}

const MAX_DEPTH = 8;
/** A shorter list of numbers is one vector or quaternion. */
const LEAST_COLUMN = 5;
/** Fewer numbered keys are subjects or devices. */
const LEAST_KEYED = 64;
const HEADER_KEY = /(^| )(columns|fields|channels|headers?|names|sensors|axes)$/i;

function isVector(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.length === 3 && !value.some((one) => one instanceof Object);
}

function cellsOf(fields: Iterable<[string, unknown]>): Map<string, unknown> {
  const cells = new Map<string, unknown>();
  for (const [name, value] of fields) {
    if (isVector(value)) value.forEach((one, axis) => cells.set(`${name} ${'xyz'[axis]}`, one));
    else if (!(value instanceof Object)) cells.set(name, value);
  }
  return cells;
}

function listsIn(fields: Scope): [string, unknown[]][] {
  return [...fields].filter(
    (entry): entry is [string, unknown[]] => Array.isArray(entry[1]) && entry[1].length > 0,
  );
}

/** Whether a record holds samples, and is not one itself. */
function isContainer(record: Fields): boolean {
  const lists = listsIn(flatten(record));
  return (
    lists.some(([, list]) => list[0] instanceof Object) ||
    lists.filter(([, list]) => list.length >= LEAST_COLUMN).length >= 3 ||
    namesAxes(lists.map(([name]) => name))
  );
}

function holdsTakes(record: Fields): boolean {
  return listsIn(flatten(record)).some(([, [first]]) => isFields(first) && isContainer(first));
}

function namesInertial(name: unknown): boolean {
  return (
    typeof name === 'string' &&
    name.length > 1 &&
    namesMotion(name) &&
    sensorNamed(name) !== 'gravity'
  );
}

/** The names that stand beside a list of rows: `columns: ["t", "x"]`, or objects with a unit. */
function headerFor(width: number, lists: [string, unknown[]][]): string[] | undefined {
  const [, names] =
    lists.find(([key, list]) => HEADER_KEY.test(key) && list.length === width) ?? [];
  return names?.map((one) => {
    if (!isFields(one)) return String(one);
    const unit = one.units ?? one.unit;
    return String(one.name) + (typeof unit === 'string' && unit !== 'N/A' ? ` (${unit})` : '');
  });
}

function isHeader(key: string, list: readonly unknown[]): boolean {
  return (
    HEADER_KEY.test(key) && list.every((one) => !isFields(one) || 'units' in one || 'unit' in one)
  );
}

/** The field whose value says which sensor a record is from. */
function sensorField(records: readonly Fields[]): string | undefined {
  const step = Math.ceil(records.length / 512);
  const some = records.filter((_, index) => index % step === 0 || index < 64);
  const keys = new Set(some.flatMap((record) => Object.keys(record).slice(0, 32)));
  return [...keys].find(
    (key) =>
      /^(sensor|name|type|source|kind|stream|topic)/i.test(key) &&
      some.some(({ [key]: value }) => typeof value === 'string' && namesMotion(value)),
  );
}

function namesMotion(value: string): boolean {
  return (
    value.length < 64 && (sensorNamed(value) !== undefined || /motion$|^headphone/i.test(value))
  );
}

/** Firebase keeps a list as an object with a key for each item, and pandas a column. A key may be the time. */
function withLists(value: unknown, depth = 0): unknown {
  if (!isFields(value) || depth > MAX_DEPTH) return value;
  const entries = Object.entries(value);
  const isNumbered = ([key]: [string, unknown]): boolean => /^\d+(\.\d+)?$/.test(key);
  const isGenerated = ([key]: [string, unknown]): boolean => /^-[\w-]{19}$/.test(key);
  if (entries.length < LEAST_KEYED || !(entries.every(isNumbered) || entries.every(isGenerated)))
    return Object.fromEntries(entries.map(([key, one]) => [key, withLists(one, depth + 1)]));
  const dated = epochTicks(Number(entries[0][0])) !== undefined;
  return entries.map(([key, one]) => (dated && isFields(one) ? { time: key, ...one } : one));
}

export class Streams {
  /** By the keys that lead to them, or the sensor that their records name. */
  readonly blocks = new Map<string, Block[]>();
  /** Of the streams that are arrays of three dimensions. */
  readonly shapes = new Map<string, number[]>();
  private takes = 0;

  constructor(value: unknown) {
    this.visit(withLists(value), '', new Map(), 0);
  }

  private add(name: string, block: Block): void {
    if (!this.blocks.get(name)?.push(block)) this.blocks.set(name, [block]);
  }

  private visit(value: unknown, path: string, scope: Scope, depth: number): void {
    if (depth > MAX_DEPTH) return;
    if (isFields(value)) return this.visitObject(value, path, scope, depth);
    if (!Array.isArray(value)) return;
    const rows = value.filter((row): row is unknown[] => Array.isArray(row));
    if (rows.length > 0 && !(rows[0][0] instanceof Object))
      return this.add(path, { scope, length: rows.length, row: (index) => rows[index] });
    const [cells] = rows[0] ?? [];
    if (rows.length > 1 && Array.isArray(cells) && !(cells[0] instanceof Object))
      this.shapes.set(path, [rows.length, rows[0].length, cells.length]);
    const records = value.filter(isFields);
    const ends = [...records.slice(0, 16), ...records.slice(-16)];
    if (rows.length === 0 && !ends.some(isContainer)) return this.addRecords(records, path, scope);
    // Classes may be called A, G or Gravity, so items that hold takes are sensors only beside a plain one.
    const areClasses = records.some(holdsTakes) && !records.some(({ name }) => namesInertial(name));
    const key = areClasses ? undefined : sensorField(records);
    for (const item of [...rows, ...records]) {
      const named = key && isFields(item) ? item[key] : undefined;
      const inner = new Map(scope).set('take', ++this.takes);
      this.visit(item, typeof named === 'string' ? named : path, inner, depth + 1);
    }
  }

  private addRecords(records: Fields[], path: string, scope: Scope): void {
    const key = sensorField(records);
    const groups = groupBy(records, (record) => {
      const cell = key && isScalar(record[key]) ? String(record[key]) : path;
      return (cell.length === 1 && sensorNamed(cell)) || cell;
    });
    for (const [name, group] of groups) {
      const row = (index: number): Map<string, unknown> => {
        const cells = cellsOf(flatten(group[index]));
        cells.delete(key!);
        return cells;
      };
      this.add(name, { scope, length: group.length, row });
    }
  }

  private visitObject(object: Fields, path: string, outer: Scope, depth: number): void {
    const fields = flatten(object);
    const lists = listsIn(fields);
    const scope = new Map(outer);
    for (const [name, value] of fields) if (isScalar(value)) scope.set(shortName(name), value);
    // An item's name is the class of the takes that it holds.
    if (
      depth > 0 &&
      holdsTakes(object) &&
      typeof object.name === 'string' &&
      path !== object.name &&
      !namesInertial(object.name)
    )
      scope.set('label', object.label ?? object.name);

    const longest = Math.max(0, ...lists.map(([, list]) => list.length));
    const isColumn = ([name, [first]]: [string, unknown[]]): boolean =>
      isVector(first) ? sensorNamed(name) !== undefined : !(first instanceof Object);
    const groups = groupBy(lists.filter(isColumn), ([, list]) => list.length);
    const used = new Set<string>();
    for (const [length, columns] of groups) {
      const row = (index: number): Map<string, unknown> =>
        cellsOf(columns.map(([name, list]) => [name.replace(/ buffer$/, ''), list[index]]));
      const names = [...row(0).keys()];
      if (names.length < 3 || (length < Math.max(longest, LEAST_COLUMN) && !namesAxes(names)))
        continue;
      for (const [name] of columns) used.add(name);
      const axis = names.find((name) => meaningOf(name).axis) ?? '';
      const own = groups.size > 1 ? wordsOf(axis).filter(namesMotion).join(' ') : '';
      this.add(`${path} ${own}`.trim(), { scope, length, row });
    }
    for (const [name, list] of lists.filter(([name]) => !used.has(name))) {
      const inner = `${path} ${name}`.trim();
      const width = Array.isArray(list[0]) ? list[0].length : list[0] instanceof Object ? 0 : 1;
      const header = width > 0 && !HEADER_KEY.test(name) ? headerFor(width, lists) : undefined;
      const row = (index: number): Map<string, unknown> => {
        const cells = [list[index]].flat();
        return new Map(header!.map((column, at) => [column, cells[at]]));
      };
      if (header) this.add(inner, { scope, length: list.length, row });
      else if (!isHeader(name, list)) this.visit(list, inner, scope, depth + 1);
    }
  }
}
