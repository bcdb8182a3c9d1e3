/** From the rows of a table to the labels of each recording, and back. */
import { nameKey } from '../../data/classes.js';
import { groupBy } from '../../data/group-by.js';
import { counted, listed, printable } from '../../data/words.js';
import { csvLine } from '../../io/csv.js';
import {
  clipped,
  erased,
  type Interval,
  type Labels,
  painted,
  SKIPPED,
  uncovered,
} from '../intervals.js';
import type { Entry } from '../recordings/catalogue.js';
import { COLUMNS, type Row, type Table } from './table.js';

export interface Sheet {
  /** What training would see: the table's rows, over the labels that came with the samples. */
  readonly labels: Labels;
  readonly otherColumns: readonly string[];
  /** Rows that are for no recording here, or for no time. They are written again as they were. */
  readonly strays: readonly Row[];
  /** Writing it again would lose something of the file. */
  readonly inexact: boolean;
  readonly warnings: readonly string[];
}

type Known = Pick<Entry, 'info' | 'name' | 'seconds' | 'ownLabels'>;

/** A path and each tail of it, longest first, with no regard for case, slashes or extensions. */
function tailsOf(path: string): string[] {
  const plain = path
    .normalize('NFC')
    .toLowerCase()
    .replace(/(\.[a-z][a-z0-9]{1,4})+(?=(#\d+)?$)/, '');
  const parts = plain.split(/[\\/]/).filter((part) => !/^\.{0,2}$/.test(part));
  return parts.map((_, from) => parts.slice(from).join('/'));
}

/** Finds the recordings that a `file` cell means, though it may have been written from another folder. */
function finderOf(recordings: readonly Known[]): (file: string) => number[] {
  const indexBy = (keysOf: (name: string) => string[]): ((key: string) => number[]) => {
    const pairs = recordings.flatMap(({ name, info }, index) =>
      [...new Set([name, info.name])].flatMap(keysOf).map((key) => ({ key, index })),
    );
    const groups = groupBy(pairs, ({ key }) => key);
    return (key) => groups.get(key)?.map(({ index }) => index) ?? [];
  };
  const exactly = indexBy((name) => [name]);
  const byTail = indexBy(tailsOf);
  const byWhole = indexBy((name) => tailsOf(name).slice(0, 1));
  return (file) => {
    const [whole, ...tails] = tailsOf(file);
    const found = [exactly(file), byTail(whole), ...tails.map(byWhole)].find(
      ({ length }) => length > 0,
    );
    return new Set(found?.map((index) => recordings[index].info.name)).size === 1 ? found! : [];
  };
}

/** Time whose own label was deleted is written as a row with no label. It does not count as skipped. */
function withoutErasures(intervals: Interval[], { ownLabels }: Known): Interval[] {
  return intervals
    .filter(({ label }) => label === SKIPPED)
    .flatMap((blank) => clipped(ownLabels, blank))
    .reduce(erased, intervals);
}

export function sheetOf(table: Table, recordings: readonly Known[], path: string): Sheet {
  const spellings = new Map<string, string>();
  const respelt = (label: string): string => {
    if (!spellings.has(nameKey(label))) spellings.set(nameKey(label), label);
    return spellings.get(nameKey(label))!;
  };
  const ownLabels = recordings.map((one) =>
    one.ownLabels.map((interval) => ({ ...interval, label: respelt(interval.label) })),
  );
  const find = finderOf(recordings);
  const given = recordings.map((): Interval[] => []);
  const [strays, unknown]: [Row[], string[]] = [[], []];
  for (const [file, rows] of groupBy(table.rows, (row) => row.file)) {
    const indices = find(file);
    if (indices.length === 0) unknown.push(printable(file));
    for (const row of rows) {
      const { range, label, cells } = row;
      const isEmpty = range ? range.end === range.start : label === SKIPPED;
      if (indices.length === 0 || isEmpty) strays.push(row);
      for (const index of isEmpty ? [] : indices) {
        given[index].push({
          ...(range ?? { start: 0, end: recordings[index].seconds }),
          label: respelt(label),
          ...(cells.some(Boolean) && { cells }),
        });
      }
    }
  }
  for (const intervals of given) intervals.sort((a, b) => a.start - b.start);
  const count = (test: (one: Interval, at: number, index: number) => boolean): number =>
    given.reduce(
      (sum, all, index) => sum + all.filter((one, at) => test(one, at, index)).length,
      0,
    );
  const overlaps = count((one, at, index) => at > 0 && one.start < given[index][at - 1].end - 1e-3);
  const late = count(({ start }, _, index) => start >= recordings[index].seconds);
  return {
    labels: recordings.map((one, at) => withoutErasures(painted(ownLabels[at], given[at]), one)),
    otherColumns: table.otherColumns,
    strays,
    inexact: Boolean(table.inexact) || overlaps > 0,
    warnings: [
      unknown.length > 0 &&
        `the rows for ${listed(unknown, 5)} match no one recording here, and are kept but not used`,
      overlaps > 0 && `it has ${counted(overlaps, 'overlap')}, and there the later interval holds`,
      late > 0 &&
        `it has ${counted(late, 'interval')} after the end of a recording; for times on the file's own clock, give --label-clock file`,
    ].flatMap((text) => (text ? `${path}: ${text}` : [])),
  };
}

/** Three decimals throughout tell `train --labels` that these are seconds from the start, whatever the clock. */
function timeText(seconds?: number): string {
  if (seconds === undefined) return '';
  return Number(seconds.toFixed(3)) === seconds ? seconds.toFixed(3) : String(seconds);
}

export function textOf(
  { labels, otherColumns, strays }: Sheet,
  recordings: readonly Known[],
): string {
  const blanks = otherColumns.map(() => '');
  const rows = recordings.flatMap(({ name, ownLabels }, index) => {
    const erasures = ownLabels
      .flatMap((own) => uncovered(labels[index], own))
      .map((range) => ({ ...range, label: SKIPPED }));
    return painted(labels[index], erasures).map(({ start, end, label, cells = blanks }) => [
      ...[name, timeText(start), timeText(end), label],
      ...cells,
    ]);
  });
  const kept = strays.map(({ file, range, label, cells }) => [
    ...[file, timeText(range?.start), timeText(range?.end), label],
    ...cells,
  ]);
  return [[...COLUMNS, ...otherColumns], ...rows, ...kept].map(csvLine).join('');
}
