/** What to make of timestamps that do not simply rise: strays, restarts, disorder and ties. */
import type { Repair } from '../../data/notices.js';
import { gatherRows, type Rows, withoutRows } from '../../data/rows.js';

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
  for (let c = 0; c < width; c++) {
    if (!Object.is(samples[a * width + c], samples[b * width + c])) return false;
  }
  return times[a] === times[b] && labels?.[a] === labels?.[b];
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

/** Whether two rows have different numbers for some channel. A missing value differs from nothing. */
function conflicts({ samples, times }: Rows, a: number, b: number): boolean {
  const width = samples.length / times.length;
  for (let c = 0; c < width; c++)
    if (Math.abs(samples[a * width + c] - samples[b * width + c]) > 0) return true;
  return false;
}

/** True where the clock is coarser than the samples, or stamps them a packet at a time. */
export function sharesTimestamps(rows: Rows): boolean {
  const { times } = rows;
  let shared = 0;
  for (let row = 1; row < times.length; row++) {
    if (times[row] === times[row - 1] && conflicts(rows, row - 1, row)) shared++;
  }
  return shared > 0.1 * times.length;
}

/** One row for each time: the first, with its empty cells taken from the others. */
export function mergeTies(rows: Rows, report: Report): Rows {
  const { times, samples } = rows;
  const width = samples.length / times.length;
  const dropped = new Uint8Array(times.length);
  for (let row = 1, kept = 0; row < times.length; row++) {
    if (times[row] !== times[kept]) {
      kept = row;
      continue;
    }
    dropped[row] = 1;
    const kind = conflicts(rows, kept, row)
      ? 'conflicting'
      : sameRow(rows, kept, row)
        ? 'repeated'
        : 'merged';
    report(kind, 1);
    for (let c = 0; c < width; c++) {
      if (Number.isNaN(samples[kept * width + c]))
        samples[kept * width + c] = samples[row * width + c];
    }
  }
  return withoutRows(rows, dropped);
}

/** The time that one sample takes, where samples share timestamps. */
export function sharedStep(times: Float64Array): number {
  const steps: number[] = [];
  for (let from = 0, row = 1; row < times.length; row++) {
    if (times[row] === times[from]) continue;
    steps.push(times[row] - times[from], row - from);
    from = row;
  }
  // The first group is usually the end of a longer one.
  const whole = steps.length > 2 ? steps.slice(2) : steps;
  const spans = whole.filter((_, index) => index % 2 === 0);
  const most = Math.max(0.25, 3 * [...spans].sort((a, b) => a - b)[spans.length >> 1]);
  let [seconds, count] = [0, 0];
  spans.forEach((span, index) => {
    if (span <= most) [seconds, count] = [seconds + span, count + whole[2 * index + 1]];
  });
  return seconds / count;
}

/** Spreads each group of equal times up to the next time, or at `step` where a gap or the end follows. */
export function spreadTies(
  rows: Rows,
  step: number,
  next: number,
  opens: boolean,
  report: Report,
): Rows {
  const stamps = rows.times;
  const times = stamps.slice();
  for (let from = 0, to = 1; from < stamps.length; from = to++) {
    while (to < stamps.length && stamps[to] === stamps[from]) to++;
    const [count, room] = [to - from, (stamps[to] ?? next) - stamps[from]];
    const loose = room > 1.5 * count * step;
    const spacing = loose || (opens && from === 0 && room > count * step) ? step : room / count;
    // A recording starts in the middle of a tick, so its first group belongs at that tick's end.
    const lead = opens && from === 0 && room <= 1 ? room - count * spacing : 0;
    for (let i = 0; i < count; i++) times[from + i] = stamps[from] + lead + i * spacing;
    report('spread', count - 1);
  }
  return { ...rows, times };
}
