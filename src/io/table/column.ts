/** One column of a table: what its name says, and what its first cells hold. */
import { median } from '../../signal/rate.js';
import type { Meaning } from '../vocabulary/names.js';
import type { NumberStyle } from './numbers.js';

export interface Column extends Meaning {
  index: number;
  name: string;
  style: NumberStyle;
  /** The sample's cells that are not missing, and the numbers among them. */
  cells: string[];
  numbers: number[];
}

export function isNumeric({ cells, numbers }: Pick<Column, 'cells' | 'numbers'>): boolean {
  return numbers.length > cells.length / 2;
}

export function mostly({ cells }: Pick<Column, 'cells'>, test: (cell: string) => boolean): boolean {
  return cells.filter(test).length > cells.length / 2;
}

/** A clock goes forward nearly always and by similar steps, which a slow movement does not for long. */
export function risesEvenly(numbers: readonly number[]): boolean {
  const steps = numbers.slice(1).map((value, i) => value - numbers[i]);
  const usual = median(steps);
  const even = steps.filter((step) => Math.abs(step / usual - 1) < 0.1).length;
  return usual > 0 && even > 0.7 * steps.length;
}
