/** A recording's labels as a sorted list of intervals that do not overlap. The server and the page share this. */

/** Seconds from a recording's start. It holds its start and not its end. */
export interface TimeRange {
  readonly start: number;
  readonly end: number;
}

/** A range of time in one recording, which is given by its index. */
export interface Stretch extends TimeRange {
  readonly recording: number;
}

export interface Interval extends TimeRange {
  /** A class, or `SKIPPED`. */
  readonly label: string;
  /** The cells of the table's other columns, which are kept and never read. */
  readonly cells?: readonly string[];
}

/** The intervals of each recording. */
export type Labels = readonly (readonly Interval[])[];

/** The label of time that was left unlabelled on purpose. It is not suggested again. */
export const SKIPPED = '';

export const lengthOf = ({ start, end }: TimeRange): number => end - start;

export const totalSeconds = (ranges: readonly TimeRange[]): number =>
  ranges.reduce((sum, range) => sum + lengthOf(range), 0);

export const middleOf = ({ start, end }: TimeRange): number => (start + end) / 2;

export const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, value));

/** Rounds down, so that an interval that starts at a sample still holds it. */
export const toMilliseconds = (seconds: number): number => Math.floor(1000 * seconds + 1e-3) / 1000;

/** The first index for which `holds`, which must then hold for every later one; `count` if there is none. */
export function firstWhere(count: number, holds: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function boundsOf(ranges: readonly TimeRange[], { start, end }: TimeRange): [number, number] {
  return [
    firstWhere(ranges.length, (index) => ranges[index].end > start),
    firstWhere(ranges.length, (index) => ranges[index].start >= end),
  ];
}

export function overlapping<Range extends TimeRange>(
  ranges: readonly Range[],
  range: TimeRange,
): Range[] {
  return ranges.slice(...boundsOf(ranges, range));
}

export function rangeAt<Range extends TimeRange>(
  ranges: readonly Range[],
  time: number,
): Range | undefined {
  const next = ranges.at(firstWhere(ranges.length, (index) => ranges[index].end > time));
  return next && next.start <= time ? next : undefined;
}

/** The parts of the ranges that lie within `range`. */
export function clipped<Range extends TimeRange>(
  ranges: readonly Range[],
  range: TimeRange,
): Range[] {
  return overlapping(ranges, range).map((one) => ({
    ...one,
    start: Math.max(one.start, range.start),
    end: Math.min(one.end, range.end),
  }));
}

/** The parts of `range` that none of the ranges covers. */
export function uncovered(ranges: readonly TimeRange[], range: TimeRange): TimeRange[] {
  const parts: TimeRange[] = [];
  let { start } = range;
  for (const next of overlapping(ranges, range)) {
    if (next.start > start) parts.push({ start, end: next.start });
    start = next.end;
  }
  return start < range.end ? [...parts, { start, end: range.end }] : parts;
}

/** Puts `inside` in place of whatever lies within `range`. It changes the list. */
function replace(intervals: Interval[], range: TimeRange, inside: readonly Interval[]): void {
  const [from, to] = boundsOf(intervals, range);
  const [first, last] = from < to ? [intervals[from], intervals[to - 1]] : [];
  const before = first && first.start < range.start ? [{ ...first, end: range.start }] : [];
  const after = last && last.end > range.end ? [{ ...last, start: range.end }] : [];
  intervals.splice(from, to - from, ...before, ...inside, ...after);
}

/** Each added interval replaces what lay beneath it. */
export function painted(intervals: readonly Interval[], added: readonly Interval[]): Interval[] {
  const result = [...intervals];
  for (const one of added) if (one.end > one.start) replace(result, one, [one]);
  return result;
}

export function erased(intervals: readonly Interval[], range: TimeRange): Interval[] {
  const result = [...intervals];
  replace(result, range, []);
  return result;
}

/** The classes in use, in the order of their names. */
export function classesOf(labels: Labels): string[] {
  const names = new Set(labels.flatMap((intervals) => intervals.map(({ label }) => label)));
  names.delete(SKIPPED);
  return [...names].sort();
}
