/** Decides what each column of a table is, from its name where it has one and else from its cells. */
import { median } from '../../data/rate.js';
import { AXES, SENSORS, unitFactor, type VectorSensor } from '../../data/units.js';
import { listed, printable, quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import type { Context } from '../part.js';
import { sensorNamed } from './by-sensor.js';
import { isDate, isMoment } from './dates.js';
import { guessNames } from './headerless.js';
import { type Layout, numberStyles } from './layout.js';
import { bareUnit, type Meaning, meaningOf, type Role, wordsOf } from './names.js';
import { isMissing, numberOf, type NumberStyle } from './numbers.js';
import type { Hints } from './recorders.js';

export interface Column extends Meaning {
  index: number;
  name: string;
  style: NumberStyle;
  /** The sample's cells that are not missing, and the numbers among them. */
  cells: string[];
  numbers: number[];
}

export interface Triad {
  sensor: VectorSensor;
  position?: string;
  /** x, y, z. */
  columns: Column[];
}

export interface Columns {
  all: Column[];
  /** Those that could be the clock, likeliest first. */
  clocks: Column[];
  date?: Column;
  counter?: Column;
  label?: Column;
  subject?: Column;
  recording: Column[];
  sensor?: Column;
  triads: Triad[];
  scalars: Column[];
}

const BODY =
  /^(left|right|wrist|ankle|chest|torso|waist|hip|thigh|arm|forearm|leg|shin|shank|foot|hand|head|back|pocket|belt|knee|trunk|neck|finger|ear|phone|watch)$/;

function renamedBy(option: readonly string[], names: string[], file: string): string[] {
  if (!option.some((entry) => entry.includes('='))) {
    if (option.length >= names.length) return option.slice(0, names.length);
    throw new InputError(
      `${file} has ${names.length} columns and --columns names ${option.length}. Name them all in ` +
        'order, with - for one to leave out, or rename some, as in --columns "old name=acc_x".',
    );
  }
  const result = [...names];
  for (const entry of option) {
    const at = entry.lastIndexOf('=');
    const old = entry.slice(0, Math.max(0, at)).trim().toLowerCase();
    const found = names.findIndex((name) => name.toLowerCase() === old);
    const index = found < 0 && /^\d+$/.test(old) ? Number(old) - 1 : found;
    if (index < 0 || index >= names.length) {
      throw new InputError(
        `${file} has no column for --columns ${quoted(entry)}. It has ${listed(names.map(quoted))}.`,
      );
    }
    result[index] = entry.slice(at + 1).trim();
  }
  return result;
}

function isNumeric({ cells, numbers }: Column): boolean {
  return numbers.length > cells.length / 2;
}

/** Whether a column mostly goes up by one from each row to the next. */
function counts({ numbers }: Pick<Column, 'numbers'>): boolean {
  return numbers.length > 2 && median(numbers.slice(1).map((value, i) => value - numbers[i])) === 1;
}

function describe(file: string, layout: Layout, hints: Hints, context: Context): Column[] {
  const { columns: option, decimal } = context.options;
  const bare = numberStyles(file, layout, decimal).map((style, index) => {
    const cells = layout.sample.map((row) => row[index] ?? '').filter((cell) => !isMissing(cell));
    const numbers = cells.map((cell) => numberOf(cell, style)).filter(Number.isFinite);
    return { index, style, cells, numbers };
  });
  const inOrder = option !== undefined && !option.some((entry) => entry.includes('='));
  let header =
    layout.header ?? hints.columns ?? (inOrder ? [] : guessNames(file, bare, hints, context));
  if (layout.header && header.length < layout.width && !inOrder) {
    // R writes no name above its row numbers.
    if (header.length !== layout.width - 1 || !counts(bare[0])) {
      throw new InputError(
        `${file}, line ${layout.line}: ${layout.width} cells under a header of ${header.length}. If ` +
          'commas are both separator and decimal mark, export it again with semicolons; otherwise ' +
          'name every column with --columns.',
      );
    }
    header = ['', ...header];
  }
  const given = bare.map(({ index }) => printable(header[index] ?? `column_${index + 1}`).trim());
  const names = option ? renamedBy(option, given, file) : given;
  return bare.map((column) => {
    const name = names[column.index];
    const original = meaningOf(given[column.index]);
    const stem = name.replace(/\s*[([].*/, '').toLowerCase();
    const known =
      hints.rename && Object.hasOwn(hints.rename, stem) ? hints.rename[stem] : undefined;
    const meaning = meaningOf(known ?? name);
    const unit =
      meaning.unit ?? original.unit ?? (bareUnit(layout.units?.[column.index] ?? '') || undefined);
    // A name that the caller gave outranks any that the file has.
    const rank = name === given[column.index] ? meaning.rank : -1;
    return { ...column, ...meaning, name, unit, rank };
  });
}

/** `gx` is a gyroscope unless its unit is one of acceleration; a bare `x` goes by its unit or file. */
function sensorFor(column: Column, hints: Hints): VectorSensor | undefined {
  const { unit } = column;
  const sensor = hints.linearHasGravity && column.sensor === 'linacc' ? 'acc' : column.sensor;
  const byUnit = (['acc', 'gyro', 'mag'] as const).find((one) => unit && unitFactor(one, unit));
  const fits = (one?: VectorSensor): boolean =>
    one !== undefined && (!byUnit || unitFactor(one, unit!) !== undefined);
  if (sensor)
    return fits(sensor) || /\p{L}{3}/u.test(column.name.replace(/[([].*/, '')) ? sensor : byUnit;
  return fits(hints.sensor) ? hints.sensor : byUnit;
}

function findTriads(
  file: string,
  vectors: readonly Column[],
  hints: Hints,
  { notices }: Context,
): Triad[] {
  const groups: (Triad & { key: string })[] = [];
  for (const column of vectors) {
    const sensor = sensorFor(column, hints);
    if (!sensor) {
      const text =
        'x, y and z name no sensor and were taken as acceleration; --columns renames them';
      notices.note('columns', file, text);
    }
    const [kind, key, axis] = [sensor ?? 'acc', column.rest.join('_'), AXES.indexOf(column.axis!)];
    let group = groups.find((one) => one.sensor === kind && one.key === key && !one.columns[axis]);
    if (!group) groups.push((group = { sensor: kind, key, columns: [] }));
    group.columns[axis] = column;
  }
  const complete = groups.filter(({ columns }) => columns.filter(Boolean).length === 3);
  const distinct = complete.filter(
    (group) =>
      complete.find((one) => one.sensor === group.sensor && one.key === group.key) === group,
  );
  const keys = [...new Set(distinct.map(({ key }) => key))];
  const repeated = new Set(distinct.map(({ sensor }) => sensor)).size < distinct.length;
  // A prefix such as a device's serial number is a position only if it tells two devices apart.
  const isPosition = ({ key, sensor, columns }: Triad & { key: string }): boolean =>
    repeated ||
    key.split('_').some((word) => BODY.test(word)) ||
    columns[0].name === `${key}_${sensor}_x`;
  const rank = ({ key, sensor }: Triad & { key: string }): number =>
    (repeated ? keys.indexOf(key) * SENSORS.length : 0) + SENSORS.indexOf(sensor);
  return distinct
    .sort((a, b) => rank(a) - rank(b))
    .map((group) => ({ ...group, position: (isPosition(group) && group.key) || undefined }));
}

/** False for a sensor that was switched off. One that is only partly numbers is an error. */
function hasNumbers(file: string, { sensor, columns }: Triad, { notices }: Context): boolean {
  const wordy = columns.find((column) => column.cells.length > 0 && !isNumeric(column));
  if (wordy && columns.some(isNumeric)) {
    throw new InputError(
      `${file}: the column ${quoted(wordy.name)} has ${quoted(wordy.cells[0])} where a number ` +
        'belongs. Put units in the header, or leave the column out with --columns NAME=-.',
    );
  }
  if (columns.some(isNumeric)) return true;
  notices.warn('columns', file, `${sensor} has no numbers in the first rows, and is left out`);
  return false;
}

export function findColumns(file: string, layout: Layout, hints: Hints, context: Context): Columns {
  const all = describe(file, layout, hints, context);
  const dated = (test: (cell: string) => boolean) => (column: Column) =>
    column.cells.filter(test).length > column.cells.length / 2;
  for (const column of all) {
    const open = column.role === 'other' || column.role === 'date' || column.role === 'counter';
    if (open && dated(isMoment)(column)) Object.assign(column, { role: 'time', rank: 3 });
    else if ((open || column.role === 'time') && dated(isDate)(column)) column.role = 'date';
    else if (column.role === 'date' && isNumeric(column))
      Object.assign(column, { role: 'time', rank: 4 });
    else if (column.role === 'recording' && counts(column)) column.role = 'counter';
    else if (column.role === 'counter' && !counts(column)) {
      column.role = wordsOf(column.name).join('') === 'id' ? 'recording' : 'other';
    }
    // A `position` that is new in nearly every row is a measurement.
    const varies = new Set(column.cells).size > Math.max(8, column.cells.length / 4);
    if (column.role === 'recording' && varies) column.role = 'other';
  }
  const having = (role: Role): Column[] =>
    all.filter((column) => column.role === role).sort((a, b) => a.rank - b.rank);
  const vectors = having('vector').sort((a, b) => a.index - b.index);
  const named = findTriads(file, vectors, hints, context);
  const triads = named.filter((triad) => hasNumbers(file, triad, context));
  const inTriad = new Set(named.flatMap(({ columns }) => columns));
  const loose = vectors.filter(
    (column) =>
      column.sensor &&
      !inTriad.has(column) &&
      !named.some(({ sensor }) => sensor === column.sensor),
  );
  if (loose.length > 0) {
    const text = `${listed(loose.map(({ name }) => quoted(name)))}: no x, y and z of one sensor, so not converted`;
    context.notices.warn('columns', file, text);
  }
  // A `sensor` or `type` column that names no sensor still tells apart rows that must not be blended.
  const shared = triads.length === 1 && !triads[0].columns[0].sensor;
  const namesSensors = ({ cells }: Column): boolean =>
    cells.some((cell) => cell.length > 1 && sensorNamed(cell)) ||
    (cells.every(sensorNamed) && new Set(cells).size > 1);
  const sensor = shared ? having('sensor').find(namesSensors) : undefined;
  const unnamed = shared ? having('sensor').filter((column) => column !== sensor) : [];
  for (const { name } of unnamed.filter(({ cells }) => new Set(cells).size > 1)) {
    const text = `each value of ${quoted(name)} is read as a recording of one sensor; if they are different sensors, write acc and gyro there`;
    context.notices.warn('columns', file, text);
  }
  return {
    all,
    clocks: having('time'),
    date: having('date').find(dated(isDate)),
    counter: having('counter')[0],
    label: having('label')[0],
    subject: having('subject')[0],
    recording: [...having('recording'), ...unnamed],
    sensor,
    triads: triads.filter(({ sensor }) => hints.only?.includes(sensor) ?? true),
    scalars: all.filter(
      (column) =>
        !hints.only &&
        (column.role === 'other' || (column.role === 'vector' && !inTriad.has(column))) &&
        isNumeric(column),
    ),
  };
}
