/** What a stream of recordings holds, gathered in one pass and in constant memory. */
import { calendarText, type CalendarTime } from '../data/calendar.js';
import type { Chunk, Preset } from '../data/dataset.js';
import { type Fault, FaultFinder } from '../data/faults.js';
import type { Notice } from '../data/notices.js';
import { naturalOrder } from '../data/words.js';
import type { Channel } from '../signal/channels.js';
import { gapSeconds } from '../signal/rate.js';
import type { DataStream } from './open.js';

export interface Share {
  name: string;
  rows: number;
  seconds: number;
}

export interface DataSummary {
  files: number;
  recordings: number;
  rows: number;
  /** Recorded time, without the gaps. */
  seconds: number;
  /**
   * When each recording with a calendar began, earliest first, in ISO 8601. It ends in the wearer's
   * offset, in `Z` where only UTC is known, or bare where the file states no zone.
   */
  starts: { recording: string; start: string }[];
  /** The rate that covers the most time. `rates` has them all, in that order. */
  rateHz: number;
  rates: { rateHz: number; seconds: number }[];
  gaps: { count: number; seconds: number; longestSeconds: number };
  channels: (Channel & { min: number; mean: number; max: number })[];
  classes: Share[];
  unlabelledRows: number;
  subjects: Share[];
  preset?: Preset;
  /** How it was read, with what was guessed, as a layout file holds it. */
  layout?: object;
  /** The count of each kind of repair. */
  repairs: Record<string, number>;
  /** Where a sensor was stuck, clipped or unworn: the first 200 of each kind. */
  faults: Fault[];
  notices: readonly Notice[];
}

function add<Key>(
  shares: Map<Key, Share>,
  key: Key,
  name: string,
  rows: number,
  rateHz: number,
): void {
  const share = shares.get(key) ?? { name, rows: 0, seconds: 0 };
  shares.set(key, { name, rows: share.rows + rows, seconds: share.seconds + rows / rateHz });
}

function repairCounts(notices: readonly Notice[]): Record<string, number> {
  return Object.fromEntries(
    notices.flatMap(({ level, kind, count = 0 }) => (level === 'repair' ? [[kind, count]] : [])),
  );
}

export async function summarize(stream: DataStream): Promise<DataSummary> {
  const width = stream.channels.length;
  const ranges = stream.channels.map(() => ({ min: Infinity, max: -Infinity, sum: 0, count: 0 }));
  const [classes, rates, subjects] = [
    new Map<number, Share>(),
    new Map<number, Share>(),
    new Map<string, Share>(),
  ];
  const lastTimes = new WeakMap<Chunk['recording'], number>();
  const gaps = { count: 0, seconds: 0, longestSeconds: 0 };
  const starts: [recording: string, start: CalendarTime][] = [];
  let recordings = 0;

  function take({ recording, rateHz, times, samples, labels }: Chunk): void {
    if (!lastTimes.has(recording)) {
      recordings++;
      if (recording.start) starts.push([recording.name, recording.start]);
    }
    const gap = gapSeconds(rateHz);
    for (
      let row = 0, last = lastTimes.get(recording) ?? NaN;
      row < times.length;
      last = times[row++]
    ) {
      if (!(times[row] - last > gap)) continue;
      gaps.count++;
      gaps.seconds += times[row] - last;
      gaps.longestSeconds = Math.max(gaps.longestSeconds, times[row] - last);
    }
    lastTimes.set(recording, times[times.length - 1]);
    ranges.forEach((range, c) => {
      let { min, max, sum, count } = range;
      for (let at = c; at < samples.length; at += width) {
        const value = samples[at];
        if (Number.isNaN(value)) continue;
        if (value < min) min = value;
        if (value > max) max = value;
        sum += value;
        count++;
      }
      Object.assign(range, { min, max, sum, count });
    });
    for (let from = 0, to = 1; labels && from < labels.length; from = to++) {
      while (to < labels.length && labels[to] === labels[from]) to++;
      if (labels[from] >= 0)
        add(classes, labels[from], stream.classes[labels[from]], to - from, rateHz);
    }
    add(rates, rateHz, '', times.length, rateHz);
    if (recording.subject !== undefined)
      add(subjects, recording.subject, recording.subject, times.length, rateHz);
  }
  const finder = new FaultFinder(stream.channels);
  for await (const chunk of stream.chunks()) {
    take(chunk);
    finder.push(chunk);
  }
  finder.end();

  const total = (shares: Iterable<Share>, field: 'rows' | 'seconds'): number =>
    [...shares].reduce((sum, share) => sum + share[field], 0);
  const byName = (shares: Iterable<Share>): Share[] =>
    [...shares].sort((a, b) => naturalOrder(a.name.toLowerCase(), b.name.toLowerCase()));
  const byTime = [...rates]
    .map(([rateHz, { seconds }]) => ({ rateHz, seconds }))
    .sort((a, b) => b.seconds - a.seconds);
  const { files, preset, layout, notices } = stream;
  return {
    files,
    recordings,
    rows: total(rates.values(), 'rows'),
    seconds: total(rates.values(), 'seconds'),
    starts: starts
      .sort(([, a], [, b]) => a.seconds - b.seconds)
      .map(([recording, start]) => ({ recording, start: calendarText(start) })),
    rateHz: byTime[0].rateHz,
    rates: byTime,
    gaps,
    channels: stream.channels.map((channel, c) => ({
      ...channel,
      min: ranges[c].min,
      mean: ranges[c].sum / ranges[c].count,
      max: ranges[c].max,
    })),
    classes: byName(classes.values()),
    unlabelledRows: total(rates.values(), 'rows') - total(classes.values(), 'rows'),
    subjects: byName(subjects.values()),
    preset,
    layout,
    repairs: repairCounts(notices),
    faults: finder.faults,
    notices: [...notices, ...finder.notices],
  };
}
