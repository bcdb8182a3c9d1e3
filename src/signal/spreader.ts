/**
 * Gives samples the times at which they were taken, where their stamps say when they arrived: in
 * packets, after a stall, or on a clock that is coarser than they are.
 *
 * A stamp that comes about one period after the last goes straight through. Any other is held, with
 * those after it, until one is back on schedule: as many periods on as there are rows. The rows up
 * to it are then spread evenly. If none is, either samples were lost or the rate has changed.
 * Stamps that are merely uneven, with no burst among them, are never changed.
 */
import { Queue } from './queue.js';
import { MEASURING_SECONDS, median, typicalStep, watchedSeconds } from './rate.js';

/** In periods. One step under `CROWDED`, or four in a row under `SHORT`, make a burst. */
const [CROWDED, SHORT, LATE] = [1 / 8, 1 / 3, 1.5];
/** A row is on schedule within this many periods, or this share of the time since the last such row. */
const [NEAR_PERIODS, NEAR_SHARE] = [1.25, 0.05];
/** How long rows wait to get back on schedule. Bluetooth has caught up well within it. */
const PATIENCE_SECONDS = 2;
/** A clock that has stood still for this many rows is not waited for. */
const MOST_HELD = 2 ** 16;
/** The period is a running mean over about this many rows. */
const MEMORY_ROWS = 1000;
/** A measured period this far from the running one is a new rate, and not the jitter of a few packets. */
const NEW_RATE = 1.2;
/** A first burst that overruns its time by this much was waiting in a buffer. */
const BACKLOG_SECONDS = 0.25;

/** A held row that does not follow closely on the one before, and so may be on schedule. */
interface Anchor {
  row: number;
  /** Seconds behind schedule. */
  lag: number;
}

export class Spreader {
  /** Rows so far that were part of a burst. */
  spread = 0;
  private readonly held = new Queue();
  /** It starts as a number, so that the engine stores it unboxed and a sample allocates nothing. */
  private period = NaN;
  private weight = 1;
  /** Of the last row that has gone on. */
  private lastStamp = NaN;
  private lastTime = NaN;
  /** The next row to go on follows none: it is the first, or samples were lost before it. */
  private opening = true;
  /** How many of the held rows have been looked at, and what they showed. */
  private seen = 0;
  private watched = 0;
  private shortSteps = 0;
  private bursty = false;
  private remeasured = false;

  /** `fallbackHz` serves a clock that never advances. `rateHz` spares the wait for a first measurement. */
  constructor(
    private readonly next: Queue,
    private readonly fallbackHz: number,
    private readonly rateHz = NaN,
  ) {
    this.period = 1 / rateHz;
  }

  /** Stamps never fall. Each gives `next` one time, now or later, and those always rise. */
  push(stamps: Float64Array): void {
    for (let row = 0; row < stamps.length; row++) {
      const stamp = stamps[row];
      const step = stamp - this.lastStamp;
      if (step >= SHORT * this.period && step <= LATE * this.period && this.held.length === 0) {
        this.learn(step, 1);
        this.give(stamp, stamp);
      } else {
        this.held.push(stamp);
        this.scan();
      }
    }
  }

  /** Gives what is held. The next stamp starts another recording. */
  flush(): void {
    for (; this.held.length > 0; this.scan()) {
      if (this.opening) this.open();
      else if (this.bursty) this.giveUp();
      else this.keep(this.seen);
    }
    this.period = 1 / this.rateHz;
    this.weight = 1;
    this.lastStamp = this.lastTime = NaN;
    this.opening = true;
  }

  private scan(): void {
    while (this.seen < this.held.length) {
      const row = this.seen++;
      const seconds = this.opening ? MEASURING_SECONDS : PATIENCE_SECONDS;
      if (row > 0) this.watched += watchedSeconds(this.stepTo(row), seconds);
      const waited = this.watched >= seconds || this.seen >= MOST_HELD;
      if (!this.opening) this.judge(row, waited);
      else if (waited || (this.period > 0 && Number.isNaN(this.lastTime))) this.open();
    }
  }

  private judge(row: number, waited: boolean): void {
    const periods = this.stepTo(row) / this.period;
    this.shortSteps = periods < SHORT ? this.shortSteps + 1 : 0;
    this.bursty ||= periods < CROWDED || this.shortSteps >= 4;
    if (periods >= SHORT && !this.bursty) {
      // A late row waits for the next, which shows whether a burst is catching up.
      if (periods <= LATE) this.keep(row + 1);
      else if (row > 0) this.keep(row);
    } else if (periods >= SHORT && this.onSchedule(row)) this.spreadTo(row);
    else if (waited) this.giveUp();
  }

  private stepTo(row: number): number {
    return this.held.at(row) - (row > 0 ? this.held.at(row - 1) : this.lastStamp);
  }

  private lagOf(row: number): number {
    return this.held.at(row) - this.lastTime - (row + 1) * this.period;
  }

  private onSchedule(row: number): boolean {
    const periods = Math.max(NEAR_PERIODS, NEAR_SHARE * (row + 1));
    return Math.abs(this.lagOf(row)) <= periods * this.period;
  }

  /** Places the first row, from where the burst that it begins must end. */
  private open(): void {
    const { held, seen } = this;
    if (!(this.period > 0))
      this.measure(typicalStep(held.first(seen), seen) || 1 / this.fallbackHz);
    let rows = 1;
    while (rows < seen && this.stepTo(rows) < SHORT * this.period) rows++;
    const stamp = held.at(0);
    const room = rows < seen ? held.at(rows) - stamp : NaN;
    const spare = room - rows * this.period;
    // A recording starts in the middle of a tick, so its first rows belong at that tick's end.
    const tick = rows > 1 && held.at(rows - 1) === stamp && room <= 1;
    const shifts = spare < -BACKLOG_SECONDS || (tick && spare > (room === 1 ? 0 : room / 4));
    const earliest = Math.min(stamp, this.lastTime + this.period);
    const time = shifts ? stamp + spare : stamp;
    this.give(stamp, time < earliest ? earliest : time);
    this.opening = false;
    this.release(1);
  }

  /** No row came back on schedule. */
  private giveUp(): void {
    const anchors: Anchor[] = [];
    for (let row = 0; row < this.seen; row++) {
      if (this.stepTo(row) >= SHORT * this.period) anchors.push({ row, lag: this.lagOf(row) });
    }
    const loss = this.firstLoss(anchors);
    // Packets at a lower rate look like a loss after each, which a late first row cannot be.
    if (anchors[loss]?.row !== 0 && this.remeasure()) return;
    if (anchors.length === 0) this.layOut(this.seen);
    else if (loss === 0) {
      this.layOut(anchors[0].row);
      this.opening = true;
    } else if (loss > 0) this.spreadTo(anchors[loss - 1].row);
    else {
      const { lag: last } = anchors[anchors.length - 1];
      this.spreadTo(anchors.find(({ lag }) => Math.abs(lag - last) <= Math.abs(last) / 2)!.row);
    }
  }

  /** The first anchor that falls behind by half a packet or more, with no catching up after it; or -1. */
  private firstLoss(anchors: readonly Anchor[]): number {
    const sizes = anchors.map(({ row }, i) => row - (anchors[i - 1]?.row ?? -1));
    // Packets that vary in size seem early and late by as much, with nothing lost.
    const variation = median(sizes.map((size, i) => Math.abs(size - (sizes[i - 1] ?? size))));
    let [found, least] = [-1, Infinity];
    for (let i = anchors.length - 1; i >= 0; i--) {
      const { lag } = anchors[i];
      const margin = Math.max(LATE, sizes[i] / 2 + 2 * variation) * this.period;
      least = Math.min(least, lag);
      if (least > margin && lag - (anchors[i - 1]?.lag ?? 0) > margin) found = i;
    }
    return found;
  }

  /** If the held rows have another rate, takes it up and has them looked at again. */
  private remeasure(): boolean {
    if (this.remeasured || this.watched < PATIENCE_SECONDS / 2) return false;
    const period = typicalStep(this.held.first(this.seen), this.seen);
    if (!(Math.max(period / this.period, this.period / period) > NEW_RATE)) return false;
    this.measure(period);
    this.release(0);
    return (this.remeasured = true);
  }

  private measure(period: number): void {
    this.period = period;
    this.weight = this.seen;
  }

  private learn(seconds: number, rows: number): void {
    this.weight = Math.min(this.weight + rows, MEMORY_ROWS + 4 * rows);
    this.period += (seconds - rows * this.period) / this.weight;
  }

  /** The first rows go on with their own stamps. */
  private keep(rows: number): void {
    for (let row = 0; row < rows; row++) {
      const stamp = this.held.at(row);
      // A gap says nothing of the rate, but a run of late rows does.
      this.learn(Math.min(stamp - this.lastStamp, 2 * this.period), 1);
      this.give(stamp, stamp);
    }
    this.release(rows);
  }

  /** The anchor keeps its stamp, and the rows before it lie evenly up to there. */
  private spreadTo(anchor: number): void {
    const [stamp, rows] = [this.held.at(anchor), anchor + 1];
    const seconds = stamp - this.lastTime;
    this.place(anchor, seconds / rows);
    this.give(stamp, stamp);
    if (seconds > (rows * this.period) / LATE) this.learn(seconds, rows);
    this.release(rows);
  }

  /** Nothing follows the first rows, so they lie one period apart. */
  private layOut(rows: number): void {
    this.place(rows, this.period);
    this.release(rows);
  }

  private place(rows: number, spacing: number): void {
    const start = this.lastTime;
    for (let row = 0; row < rows; row++) {
      const stamp = this.held.at(row);
      if (stamp - this.lastStamp < SHORT * this.period) this.spread++;
      this.give(stamp, start + (row + 1) * spacing);
    }
  }

  private give(stamp: number, time: number): void {
    const { lastTime } = this;
    this.lastStamp = stamp;
    // Times rise even where a clock from 1970 has no digits left between two stamps.
    this.lastTime = time <= lastTime ? lastTime + 1e-9 + Math.abs(lastTime) * 2 ** -51 : time;
    this.next.push(this.lastTime);
  }

  /** Lets go of the first rows. The rest are looked at again. */
  private release(rows: number): void {
    this.held.drop(rows);
    this.seen = this.watched = this.shortSteps = 0;
    this.bursty = this.remeasured = false;
  }
}
