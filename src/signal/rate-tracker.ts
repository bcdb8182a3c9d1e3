/**
 * Measures the rate of rising times, and finds where it changes for good, as when a phone's screen
 * goes off. From the first step that is far off the rate, times are held until it is clear whether
 * that lasts, so no sample goes on under the wrong rate.
 */
import { Queue } from './queue.js';
import {
  gapSeconds,
  MEASURING_SECONDS,
  nominalRate,
  STEPS_MEASURED,
  typicalStep,
  watchedSeconds,
} from './rate.js';

const BLOCK = 32;
/** A new rate must last two blocks and this long, so that a phone catching up is no change. */
const LEAST_SECONDS = 0.6;
/** Less than this is handled well enough by interpolating at the old rate. */
const FACTOR = 1.4;
/** A step counts for at most this many periods, so that a gap is no change of rate. */
const MOST_PERIODS = 4;

export interface TrackerOptions {
  /** Answers early: the rate is measured over half a second, where a file has 2,048 steps. */
  live: boolean;
  /** The rate at the start, if it is known. */
  rateHz?: number;
}

/** Takes the next times, which last only for the call. The rate of a lone sample is NaN. */
export type Section = (times: Float64Array, rateHz: number) => void;

export class RateTracker {
  /** Rising times go in here, and wait until their rate is settled. */
  readonly times = new Queue();
  private rateHz = NaN;
  private earlierHz = NaN;
  /** What steps are compared with. It is known before the rate is. */
  private period = NaN;
  private lastTime = NaN;
  private seen = 0;
  private watched = 0;
  /** The row after the first step that was far off, or -1; and 1 if that was too long, or else -1. */
  private suspect = -1;
  private side = 0;
  /** The steps since then: all of them, and those of the block under way. */
  private seconds = 0;
  private blockSeconds = 0;

  constructor(
    private readonly section: Section,
    private readonly options: TrackerOptions,
  ) {
    this.restart(options.rateHz);
  }

  /** Hands on the times whose rate is settled. */
  deliver(): void {
    this.scan();
    if (Number.isNaN(this.rateHz)) return;
    // In a file the last row waits too, since it may prove to be the first of a new rate.
    this.handOn((this.suspect < 0 ? this.seen : this.suspect) - (this.options.live ? 0 : 1));
  }

  /** Hands on the rest. The next time starts another recording. */
  flush(): void {
    this.scan();
    this.endAt(this.times.length);
    this.earlierHz = NaN;
    this.restart(this.options.rateHz);
  }

  private scan(): void {
    while (this.seen < this.times.length) {
      const row = this.seen++;
      const step = this.times.at(row) - this.lastTime;
      this.lastTime = this.times.at(row);
      if (Number.isNaN(this.period)) this.watch(step);
      else if (this.suspect >= 0) this.follow(row, step);
      else if ((this.side = this.sideOf(step)) !== 0) {
        this.suspect = row;
        this.seconds = this.blockSeconds = 0;
      } else if (row > STEPS_MEASURED && Number.isNaN(this.rateHz)) this.measure(row);
    }
  }

  private sideOf(step: number): number {
    return step > FACTOR * this.period ? 1 : step < this.period / FACTOR ? -1 : 0;
  }

  private watch(step: number): void {
    if (step > 0) this.watched += watchedSeconds(step, MEASURING_SECONDS);
    if (!this.options.live) {
      if (this.seen > 2 * BLOCK) this.period = typicalStep(this.times.first(this.seen));
    } else if (this.watched >= MEASURING_SECONDS || this.seen > STEPS_MEASURED) {
      this.measure(this.seen);
    }
  }

  private follow(row: number, step: number): void {
    const steps = row - this.suspect;
    const counted = Math.min(step, MOST_PERIODS * this.period);
    this.seconds += counted;
    this.blockSeconds += counted;
    const blockEnds = steps % BLOCK === 0;
    const lasts =
      this.sideOf(this.seconds / steps) === this.side &&
      (!blockEnds || this.sideOf(this.blockSeconds / BLOCK) === this.side);
    if (!lasts) {
      // The change may yet have begun with this step.
      this.side = this.sideOf(step);
      this.suspect = this.side === 0 ? -1 : row;
      this.seconds = this.blockSeconds = 0;
    } else if (blockEnds) {
      this.blockSeconds = 0;
      if (steps >= 2 * BLOCK && this.seconds >= LEAST_SECONDS) this.change();
    }
  }

  private change(): void {
    const { times, suspect } = this;
    // The row before the first new step begins the new rate, unless it has gone on or a gap follows it.
    const early =
      !this.options.live &&
      suspect > 0 &&
      times.at(suspect) - times.at(suspect - 1) <= gapSeconds(1 / this.period);
    this.endAt(early ? suspect - 1 : suspect);
    this.earlierHz = this.rateHz;
    this.restart();
  }

  private measure(rows: number): void {
    const measured = nominalRate(1 / typicalStep(this.times.first(rows)));
    // What looked like a change, and measures much as before, was a run of lost samples.
    const same = Math.abs(Math.log(measured / this.earlierHz)) <= Math.log(FACTOR) / 2;
    this.rateHz = same ? this.earlierHz : measured;
    this.period = 1 / this.rateHz;
  }

  private endAt(rows: number): void {
    if (Number.isNaN(this.rateHz)) this.measure(rows);
    this.handOn(rows);
  }

  private handOn(rows: number): void {
    if (rows <= 0) return;
    const times = this.times.first(rows);
    this.times.drop(rows);
    this.seen -= rows;
    if (this.suspect >= 0) this.suspect -= rows;
    this.section(times, this.rateHz);
  }

  private restart(rateHz = NaN): void {
    this.rateHz = rateHz;
    this.period = 1 / rateHz;
    this.lastTime = NaN;
    this.seen = this.watched = 0;
    this.suspect = -1;
  }
}
