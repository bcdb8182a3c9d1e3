/** Clocks that are spread over columns: `sec,nanosec`, `time,milliseconds`, `hour,minute,second,ms`. */
import { isMoment } from '../vocabulary/dates.js';
import { ticksPerSecond } from '../vocabulary/names.js';
import { type Column, isNumeric, mostly } from './column.js';
import type { Columns } from './columns.js';

export interface ClockPart {
  column: Column;
  /** What one of its units adds. */
  seconds: number;
}

const LARGER_UNITS: [RegExp, number][] = [
  [/^(hours?|hh)$/i, 3600],
  [/^(minutes?|min|mm)$/i, 60],
];

/** A fraction of a second falls back exactly when the seconds move on. */
function fractionOf(whole: Column, column: Column): ClockPart | undefined {
  const { numbers, unit = '' } = column;
  const ticks = ticksPerSecond(unit) ?? 0;
  if (ticks <= 1 || numbers.length !== whole.cells.length) return undefined;
  if (!numbers.every((value) => value >= 0 && value < ticks)) return undefined;
  const moves = (row: number): boolean => row > 0 && whole.cells[row] !== whole.cells[row - 1];
  const agree = numbers.filter((value, row) => value < numbers[row - 1] === moves(row)).length;
  // Fast rows may not reach the next second. Then only nanoseconds are sure not to be an uptime.
  const shown = numbers.some((_, row) => moves(row)) || ticks === 1e9;
  return shown && agree >= 0.95 * numbers.length ? { column, seconds: 1 / ticks } : undefined;
}

/** The columns that add to one of whole seconds; none if it is the clock by itself. */
export function partsBeside(whole: Column, { clocks, scalars }: Columns): ClockPart[] {
  const counted = isNumeric(whole) && (ticksPerSecond(whole.unit ?? 's') ?? 1) === 1;
  const inSeconds = counted
    ? whole.numbers.every(Number.isInteger)
    : mostly(whole, (cell) => isMoment(cell) && !/:\d\d[.,]\d/.test(cell));
  if (!inSeconds) return [];
  const fraction = clocks.flatMap((column) => fractionOf(whole, column) ?? []).slice(0, 1);
  if (fraction.length === 0 || !counted || whole.numbers.some((value) => value >= 60))
    return fraction;
  const larger = LARGER_UNITS.flatMap(([name, seconds]) => {
    const column = scalars.find((one) => name.test(one.name));
    return column ? [{ column, seconds }] : [];
  });
  return [...fraction, ...larger];
}
