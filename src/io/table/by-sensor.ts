/** Tables in which one x, y and z serve several sensors, and a column says whose each row is. */
import type { VectorSensor } from '../../data/units.js';
import type { Source } from '../files/source.js';
import { textLines } from '../files/text.js';
import { sensorOf, wordsOf } from '../vocabulary/names.js';
import { type Dialect, splitLine } from './dialect.js';

const LETTERS = new Map<string, VectorSensor>([
  ['a', 'acc'],
  ['g', 'gyro'],
  ['m', 'mag'],
]);
/** Each is a pass over the file, and no device has this many. */
const MOST_SENSORS = 16;

export function sensorNamed(cell: string): VectorSensor | undefined {
  return sensorOf(wordsOf(cell)) ?? LETTERS.get(cell.toLowerCase());
}

/** Whether the cells are the names of two or more sensors, and nothing else. */
export function listsSensors(cells: readonly string[]): boolean {
  const names = [...new Set(cells)];
  return (
    names.length <= MOST_SENSORS &&
    names.every(sensorNamed) &&
    new Set(names.map(sensorNamed)).size > 1
  );
}

/** The motion sensors in a column. A file may list one after the other, so all of it is looked at. */
export async function sensorsIn(
  source: Source,
  dialect: Dialect,
  column: number,
  codes: ReadonlyMap<string, string> | undefined,
  encoding?: string,
): Promise<string[]> {
  const sensors = new Set<string>();
  let last: string | undefined;
  for await (const [line, number] of textLines(source, encoding)) {
    const cell = splitLine(line, dialect.separator)[column] ?? '';
    if (number < dialect.line || cell === last || sensors.has(cell)) continue;
    last = cell;
    if (sensors.size < MOST_SENSORS && sensorNamed(codes?.get(cell) ?? cell)) sensors.add(cell);
  }
  return [...sensors];
}
