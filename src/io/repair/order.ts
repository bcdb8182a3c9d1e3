/** What to make of timestamps that do not simply rise: strays, restarts and disorder. */
import type { Repair } from '../../data/notices.js';
import { gatherRows, type Rows, withoutRows } from '../../data/rows.js';
import { equalChannels } from '../../signal/repeats.js';

export type Report = (kind: Repair, count: number) => void;

/** Up to this many rows in a row can have a wrong time. More are a recording of their own. */
const MOST_STRAYS = 3;
/** No buffer delays a sample for this long. */
const STRAY_SECONDS = 60;
/** A first or last row has one neighbour only, so it must be much further off to be called wrong. */
const STRAY_AT_END_SECONDS = 86_400;
const NEIGHBOUR_SECONDS = 2;
/** A restart runs on for at least the first many rows. The second many settle it. */
const [LEAST_RESTART_ROWS, DECIDING_ROWS] = [8, 256];

/** `after` is NaN where no row came before. */
export function isRising(times: Float64Array, after: number): boolean {
  let last = after;
  for (let row = 0; row < times.length; row++) {
    const step = times[row] - last;
    if (step <= 0 || step > STRAY_SECONDS) return false;
    last = times[row];
  }
  return true;
}

/** Drops the few rows whose time is far from neighbours that agree with each other. */
export function dropStrays(
  rows: Rows,
  edges: { first: boolean; last: boolean },
  report: Report,
): Rows {
  const { times } = rows;
  const count = times.length;
  const near = (a: number, b: number): boolean =>
    times[b] - times[a] >= 0 && times[b] - times[a] <= NEIGHBOUR_SECONDS;
  const strays = new Uint8Array(count);
  for (let row = 1; row < count; row++) {
    const step = times[row] - times[row - 1];
    if (Math.abs(step) <= STRAY_SECONDS) continue;
    const wrongAtEnd = count > LEAST_RESTART_ROWS && (step < 0 || step > STRAY_AT_END_SECONDS);
    let [from, to] = [row, row];
    if (edges.first && row <= MOST_STRAYS && wrongAtEnd && near(row, row + MOST_STRAYS)) from = 0;
    else if (row === 1 || near(row - 2, row - 1)) {
      for (let next = row + 1; next <= row + MOST_STRAYS && to === row; next++) {
        if (next === count ? edges.last && wrongAtEnd : near(row - 1, next)) to = next;
      }
    }
    strays.fill(1, from, to);
    report('stray', to - from);
    row = Math.max(row, to);
  }
  return withoutRows(rows, strays);
}

function sameRow({ samples, labels, times }: Rows, a: number, b: number): boolean {
  const width = samples.length / times.length;
  const same = equalChannels(samples, width, a, b) === width;
  return same && times[a] === times[b] && labels?.[a] === labels?.[b];
}

/** Whether the rows from `row` on are a copy of earlier ones, as when a buffer is sent twice. */
function isReplay(rows: Rows, row: number): boolean {
  const earlier = rows.times.lastIndexOf(rows.times[row], row - 1);
  if (earlier < 0) return false;
  const length = Math.min(row - earlier, rows.times.length - row);
  for (let i = 0; i < length && rows.times[row + i] >= rows.times[row]; i++) {
    if (!sameRow(rows, earlier + i, row + i)) return false;
  }
  return true;
}

export interface Past {
  /** The recording's first time and its last one that has gone out; NaN before any has. */
  first: number;
  last: number;
  step: number;
  /** No more rows will come. */
  final: boolean;
}

/**
 * The first row at which the clock starts again, or at which it is too soon to tell. A clock has
 * restarted if it goes back by over a second, or to the start, and then covers the same time anew.
 */
export function findRestart(rows: Rows, past: Past): { row: number; certain: boolean } | undefined {
  const { times } = rows;
  const timeAt = (row: number): number => (row < 0 ? past.last : times[row]);
  const first = Number.isNaN(past.first) ? times[0] : past.first;
  for (let row = 0; row < times.length; row++) {
    const before = timeAt(row - 1);
    if (!(times[row] < before)) continue;
    // Against several rows back, so that one time that is too high does not count as the clock's.
    const back = timeAt(row - MOST_STRAYS - 1) - times[row];
    if (!(back > 1 || (back > 0 && times[row] <= first))) continue;
    let end = row + 1;
    const rising = (): boolean => end < times.length && times[end] >= times[end - 1];
    while (end - row < DECIDING_ROWS && rising() && times[end] <= before) end++;
    if (end === times.length && end - row < DECIDING_ROWS && !past.final)
      return { row, certain: false };
    const expected = Math.min(DECIDING_ROWS, (0.75 * (before - times[row])) / past.step);
    const tidy = [2, 3, 4].every((ago) => !(timeAt(row - ago) > timeAt(row - ago + 1)));
    // In a clean table each recording starts at 0, whatever its rate and however short it is.
    const fromZero = first === 0 && times[row] === 0 && end - row > MOST_STRAYS;
    const covers =
      fromZero || (end - row >= LEAST_RESTART_ROWS && (end - row >= expected || !rising()));
    if (covers && tidy && !(row > 0 && isReplay(rows, row))) return { row, certain: true };
  }
  return undefined;
}

export function sortRows(rows: Rows, report: Report): Rows {
  const { times } = rows;
  let [unordered, latest] = [0, -Infinity];
  for (const time of times) {
    if (time < latest) unordered++;
    else latest = time;
  }
  if (unordered === 0) return rows;
  report('unordered', unordered);
  return gatherRows(
    rows,
    [...times.keys()].sort((a, b) => times[a] - times[b]),
  );
}
