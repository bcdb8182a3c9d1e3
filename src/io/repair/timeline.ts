/**
 * Takes the scanned rows of one subject or device and gives chunks of recordings whose times rise
 * from 0. It holds back enough rows to sort them and to see past a hole, so memory is constant.
 */
import type { Notices } from '../../data/notices.js';
import { gapSeconds, typicalStep } from '../../data/rate.js';
import { joinRows, type Rows, sliceRows } from '../../data/rows.js';
import { isInertial } from '../../data/units.js';
import { counted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import type { Channel } from '../../signal/channels.js';
import type { PartChunk } from '../part.js';
import type { Source } from '../source.js';
import type { Clock } from '../table/clock.js';
import { Filler } from './fill.js';
import {
  dropStrays,
  findRestart,
  isRising,
  mergeTies,
  type Report,
  sharedStep,
  sharesTimestamps,
  sortRows,
  spreadTies,
} from './order.js';
import { rateSections } from './rate-changes.js';

/** A file of up to `BATCH` rows is sorted whole. In a longer one a row may be `HELD` rows late. */
const [BATCH, HELD] = [2 ** 17, 2 ** 14];
/** From a pipe, rows go out as they come, but for enough to undo a swap. */
const HELD_LIVE = 4;
/** A pipe's first rows are held until they show the rate. */
const FIRST_LIVE = 40;
/** For a recording of one row, whose rate cannot be measured and changes nothing. */
const FALLBACK_HZ = 50;

export interface TimelineOptions {
  source: Source;
  subject?: string;
  key: string;
  clock: Clock;
  channels: readonly Channel[];
  /** As the file states it. */
  rateHz?: number;
}

interface Current {
  recording?: PartChunk['recording'];
  filler: Filler;
  /** The last timestamp that has gone out, as it was read and as it went. */
  lastStamp: number;
  lastTime: number;
  rateHz?: number;
  /** The time that a sample takes, where samples share timestamps; else 0. */
  sharedStep?: number;
}

export class Timeline {
  private pending: Rows[] = [];
  private count = 0;
  private current: Current;
  private readonly report: Report;

  constructor(
    private readonly options: TimelineOptions,
    notices: Notices,
  ) {
    this.report = (kind, count) => notices.repair(kind, options.source.name, count);
    this.current = this.fresh();
  }

  *push(rows: Rows): Generator<PartChunk> {
    this.pending.push(rows);
    this.count += rows.times.length;
    const enough = !this.options.source.live
      ? BATCH
      : this.current.recording
        ? HELD_LIVE + 1
        : FIRST_LIVE;
    if (this.count >= enough) yield* this.drain(false);
  }

  *end(): Generator<PartChunk> {
    if (this.count > 0) yield* this.drain(true);
  }

  private fresh(): Current {
    const motion = this.options.channels.map(({ sensor }) => isInertial(sensor));
    const vital = motion.map((moves) => moves || !motion.includes(true));
    return { filler: new Filler(vital, this.report), lastStamp: NaN, lastTime: NaN };
  }

  private *drain(final: boolean): Generator<PartChunk> {
    let rows = joinRows(this.pending);
    let undecided = sliceRows(rows, 0, 0);
    const tidy = isRising(rows.times, this.current.lastStamp);
    if (!tidy) {
      rows = dropStrays(rows, { first: !this.current.recording, last: final }, this.report);
      const step = typicalStep(rows.times);
      for (;;) {
        const { recording, lastStamp } = this.current;
        const restart = findRestart(rows, {
          first: recording?.origin?.offset ?? NaN,
          last: lastStamp,
          step,
          final,
        });
        if (!restart) break;
        const [before, after] = [sliceRows(rows, 0, restart.row), sliceRows(rows, restart.row)];
        if (!restart.certain) {
          [rows, undecided] = [before, after];
          break;
        }
        const sorted = this.sort(before);
        yield* this.emit(sorted, sorted.times.length, false);
        this.report('restart', 1);
        this.current = this.fresh();
        rows = after;
      }
      rows = this.sort(rows);
    }
    const { times } = rows;
    let cut = final
      ? times.length
      : Math.max(0, times.length - (this.options.source.live ? HELD_LIVE : HELD));
    const wanted = cut;
    while (cut > 0 && times[cut] === times[cut - 1]) cut--;
    if (cut === 0 && wanted >= BATCH / 2) {
      throw new InputError(
        `${this.options.source.name}: the clock stands still for ${counted(wanted, 'row')}. Leave it out ` +
          'with --columns NAME=- and give --rate.',
      );
    }
    yield* this.emit(rows, cut, tidy);
    this.pending = [sliceRows(rows, cut), undecided].filter((piece) => piece.times.length > 0);
    this.count = times.length - cut + undecided.times.length;
  }

  /** Sorts, and drops what belongs before rows that have gone out. */
  private sort(rows: Rows): Rows {
    const sorted = sortRows(rows, this.report);
    let late = 0;
    while (sorted.times[late] <= this.current.lastStamp) late++;
    if (late > HELD / 16) {
      throw new InputError(
        `${this.options.source.name}: many rows are too far out of order to be sorted while reading. ` +
          'Sort the file by time first.',
      );
    }
    this.report('late', late);
    return sliceRows(sorted, late);
  }

  /** Gives the first `cut` of the sorted rows. */
  private *emit(sorted: Rows, cut: number, tidy: boolean): Generator<PartChunk> {
    if (cut === 0) return;
    const { current, report } = this;
    const { source, subject, key, clock } = this.options;
    const stated = clock.rateHz ?? this.options.rateHz;
    const ahead = sliceRows(sorted, cut);
    let rows = sliceRows(sorted, 0, cut);
    const opens = Number.isNaN(current.lastStamp);
    current.lastStamp = rows.times[cut - 1];
    if (!tidy) {
      current.sharedStep ||= sharesTimestamps(sorted) ? sharedStep(sorted.times) : 0;
      rows = current.sharedStep
        ? spreadTies(rows, current.sharedStep, ahead.times[0] ?? Infinity, opens, report)
        : mergeTies(rows, report);
    }
    const rateHz = current.rateHz ?? clock.rateHz ?? (1 / typicalStep(rows.times) || FALLBACK_HZ);
    rows = current.filler.fill(rows, ahead, gapSeconds(rateHz));
    const { times } = rows;
    if (times.length === 0) return;

    const origin = {
      base: clock.baseSeconds,
      offset: times[0],
      ticksPerSecond: clock.ticksPerSecond,
      key,
    };
    const recording = (current.recording ??= { name: source.name, subject, origin });
    const sections = clock.rateHz
      ? [{ from: 0, to: times.length, rateHz: clock.rateHz }]
      : rateSections(times, current.rateHz);
    for (const { from, to, rateHz: measured } of sections) {
      const rateHz =
        stated && !(Math.abs(measured / stated - 1) > 0.02) ? stated : measured || FALLBACK_HZ;
      if (current.rateHz !== undefined && rateHz !== current.rateHz) report('rate-change', 1);
      current.rateHz = rateHz;
      const section = sliceRows(rows, from, to);
      report(
        'gap',
        rebase(section.times, recording.origin!.offset, current.lastTime, gapSeconds(rateHz)),
      );
      current.lastTime = section.times[to - from - 1];
      yield { ...section, recording, rateHz };
    }
  }
}

/** Makes times count from `offset`, in place, and gives the number of gaps among them. */
function rebase(times: Float64Array, offset: number, last: number, gap: number): number {
  let gaps = 0;
  for (let row = 0; row < times.length; row++) {
    times[row] -= offset;
    if (times[row] - last > gap) gaps++;
    last = times[row];
  }
  return gaps;
}
