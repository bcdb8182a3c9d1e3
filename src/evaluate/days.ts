/** Adds up the time of each activity by calendar day, on the wearer's clock. */
import { type CalendarTime, DAY_SECONDS, instantOf, wallClockOf } from '../data/calendar.js';
import type { RecordingInfo } from '../data/dataset.js';
import { naturalOrder } from '../data/words.js';
import type { Segment } from '../runtime/segments.js';

export interface Total {
  label: string;
  seconds: number;
  /** Only of events. One that runs past midnight counts on the day that it began. */
  occurrences?: number;
}

export interface DayTotals {
  /** As `2024-03-31`. A day on which the clocks change has 23 or 25 hours. */
  date: string;
  /** Whose day it is. Recordings that name no subject are kept apart, under their own names. */
  subject?: string;
  recording?: string;
  /** Longest first. */
  totals: Total[];
}

/** To the millisecond, and longest first. */
export function totalsOf(
  seconds: ReadonlyMap<string, number>,
  counts?: ReadonlyMap<string, number>,
): Total[] {
  return [...seconds]
    .map(([label, sum]) => ({
      label,
      seconds: Math.round(sum * 1000) / 1000,
      ...(counts && { occurrences: counts.get(label) ?? 0 }),
    }))
    .sort((a, b) => b.seconds - a.seconds);
}

export function addTo(sums: Map<string, number>, label: string, amount: number): void {
  sums.set(label, (sums.get(label) ?? 0) + amount);
}

/** The seconds from `start` to the end of a day, which is counted from 1970. */
function endOfDay({ seconds, absolute, zone }: CalendarTime, day: number): number {
  const midnight = (day + 1) * DAY_SECONDS;
  return (absolute && zone ? instantOf(midnight, zone) : midnight) - seconds;
}

export class Days {
  private readonly days = new Map<
    string,
    Omit<DayTotals, 'totals'> & Record<'sums' | 'counts', Map<string, number>>
  >();

  constructor(private readonly countsOccurrences = false) {}

  /** A segment that runs past midnight counts towards both days. Undated recordings count nowhere. */
  add({ start, name, subject }: RecordingInfo, segment: Segment): void {
    if (!start) return;
    let from = segment.start;
    for (let day = Math.floor(wallClockOf(start, from) / DAY_SECONDS); from < segment.end; day++) {
      const to = Math.min(segment.end, endOfDay(start, day));
      if (to <= from) continue;
      const date = new Date(1000 * DAY_SECONDS * day).toISOString().slice(0, 10);
      const key = `${subject ?? name}\n${date}`;
      const whose = subject === undefined ? { recording: name } : { subject };
      if (!this.days.has(key))
        this.days.set(key, { date, ...whose, sums: new Map(), counts: new Map() });
      const { sums, counts } = this.days.get(key)!;
      addTo(sums, segment.label, to - from);
      if (from === segment.start) addTo(counts, segment.label, 1);
      from = to;
    }
  }

  /** By wearer, and then by date. */
  list(): DayTotals[] {
    return [...this.days]
      .sort(([a], [b]) => naturalOrder(a, b))
      .map(([, { sums, counts, ...day }]) => ({
        ...day,
        totals: totalsOf(sums, this.countsOccurrences ? counts : undefined),
      }));
  }
}
