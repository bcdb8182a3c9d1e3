/**
 * Takes samples as a device delivers them to the clock and the resampler that files go through. It
 * does only what a live stream needs besides: it cannot sort, and its clock may jump back.
 * How the samples are divided into pushes has no effect on what comes out.
 */
import { InputError } from '../errors.js';
import { check, checkPositive } from '../signal/checks.js';
import { SampleClock } from '../signal/clock.js';
import { Queue } from '../signal/queue.js';
import { gapSeconds } from '../signal/rate.js';
import { repeatedRows } from '../signal/repeats.js';
import { Resampler, type Sink } from '../signal/resampler.js';

export interface IntakeOptions {
  /**
   * The rate of the samples, until their timestamps show that it has changed. Default: measured from
   * the timestamps, or else the model's.
   */
  rateHz?: number;
  /**
   * A longer pause between samples is a gap, after which windows start afresh. Default: 0.25, or
   * 3.5 samples if that is longer, as when files are read.
   */
  maxGapSeconds?: number;
  /** @internal The samples are a reader's chunks, whose times have been through the clock already. */
  clocked?: boolean;
}

export interface Repairs {
  /** Times that the clock jumped, either way, by more than `maxGapSeconds`. */
  gaps: number;
  /** Samples left out because they came twice, or were stamped before the one before. */
  dropped: number;
}

// Bounds a measured rate against the model's, since a stretch of two samples can give any figure.
const MOST_RATIO = 100;

// A clock with this many gaps before its first ordinary step is not counting seconds.
const SUSPECT_GAPS = 32;

// A clock that starts out slower than this many times the model's is taken to count something else.
const MOST_SLOWER_AT_FIRST = 20;

// A stamp this little before the last is of the same packet, and not of a late sample.
const SAME_STAMP_SECONDS = 0.002;

// A minute's samples at 1,000 Hz fit under one stamp.
const MOST_TIED = 2 ** 16;

// A long push goes on in parts of this many rows, so that it is never held whole.
const ROWS_AT_ONCE = 4096;

export class Intake {
  readonly repairs: Repairs = { gaps: 0, dropped: 0 };
  /** Of the latest samples. */
  rateHz: number;
  private readonly clock: SampleClock;
  private readonly resampler: Resampler;
  /** Samples whose times the clock has not given yet. */
  private readonly waiting = new Queue();
  /** The stamps of the latest of those, which have not gone to the clock yet. */
  private readonly stamps = new Queue();
  /** The samples of the latest stamp, of which only the first is waiting yet. */
  private readonly tied = new Queue();
  /** How many samples the stamp before that had. */
  private tiedBefore = 0;
  /** Whether the recording has timestamps. Unknown before its first sample. */
  private timed: boolean | undefined;
  private lastStamp = NaN;
  private lastTime = NaN;
  private hasStepped = false;

  constructor(
    private readonly width: number,
    private readonly modelHz: number,
    private readonly options: IntakeOptions,
    sink: Sink,
  ) {
    const { rateHz, maxGapSeconds } = options;
    if (rateHz !== undefined) checkPositive('rateHz', rateHz);
    if (maxGapSeconds !== undefined) checkPositive('maxGapSeconds', maxGapSeconds);
    this.rateHz = rateHz ?? modelHz;
    const clockOptions = { live: true, rateHz, fallbackHz: modelHz };
    this.clock = new SampleClock((times, hz) => this.resample(times, hz), clockOptions);
    this.resampler = new Resampler(width, modelHz, sink);
    this.resampler.changerFrom(rateHz ?? modelHz);
  }

  push(samples: ArrayLike<number>, times?: ArrayLike<number>): void {
    const rows = samples.length / this.width;
    if (times !== undefined) {
      check(times?.length === rows, 'times', `a list of ${rows}, one for each sample`, times);
      for (let row = 0; row < rows; row++) {
        if (!Number.isFinite(times[row])) check(false, `times[${row}]`, 'seconds', times[row]);
      }
    }
    if (rows === 0) return;
    if (this.timed === !times) {
      throw new InputError('Give times with every push of a recording or with none.');
    }
    this.timed = !!times;
    const { rateHz = this.modelHz, clocked } = this.options;
    if (!times) this.resampler.pushEven(samples, rateHz);
    else if (clocked) this.resampler.push(samples as Float32Array, times as Float64Array, rateHz);
    else this.pushStamped(samples, times);
  }

  flush(): void {
    this.endClock();
    this.timed = undefined;
  }

  private pushStamped(samples: ArrayLike<number>, stamps: ArrayLike<number>): void {
    const { width, tied, waiting, clock } = this;
    for (let row = 0; row < stamps.length; row++) {
      let step = stamps[row] - this.lastStamp;
      if (step < 0 && step > -SAME_STAMP_SECONDS) step = 0;
      if (step < -this.maxGapAt(this.options.rateHz ?? this.modelHz)) {
        this.endClock();
        this.noteGap(step);
      } else if (step < 0) {
        this.repairs.dropped++;
        continue;
      } else if (step > 0) this.endTie();
      for (let at = row * width; at < (row + 1) * width; at++) tied.push(samples[at]);
      if (step !== 0) {
        for (let c = 0; c < width; c++) waiting.push(tied.at(c));
        this.stamps.push((this.lastStamp = stamps[row]));
      } else if (tied.length > MOST_TIED * width) {
        throw new InputError(
          `The clock has stood still at ${stamps[row]} for ${MOST_TIED} samples. ` +
            'Give times that advance, or give rateHz and no times.',
        );
      }
      if (row % ROWS_AT_ONCE === ROWS_AT_ONCE - 1) clock.push(this.stamps.takeAll());
    }
    clock.push(this.stamps.takeAll());
  }

  /** The latest stamp has all its samples, so those that are no repeats follow its first. */
  private endTie(): void {
    const { width, tied } = this;
    const rows = tied.length / width;
    let dropped = 0;
    if (rows > 1) {
      const repeats = repeatedRows(tied.first(tied.length), width, this.tiedBefore);
      for (let row = 1; row < rows; row++) {
        if (repeats[dropped] === row) dropped++;
        else {
          for (let c = 0; c < width; c++) this.waiting.push(tied.at(row * width + c));
          this.stamps.push(this.lastStamp);
        }
      }
    }
    this.repairs.dropped += dropped;
    this.tiedBefore = rows - dropped;
    tied.drop(tied.length);
  }

  private endClock(): void {
    this.endTie();
    this.clock.end(this.stamps.takeAll());
    this.resampler.flush();
    this.lastStamp = this.lastTime = NaN;
    this.tiedBefore = 0;
  }

  private resample(times: Float64Array, rateHz: number): void {
    const { modelHz, waiting } = this;
    this.rateHz = rateHz;
    const given = rateHz === this.options.rateHz;
    const believed = given || this.hasStepped || rateHz * MOST_SLOWER_AT_FIRST >= modelHz;
    const maxGapSeconds = this.maxGapAt(believed ? rateHz : modelHz);
    const samples = waiting.first(times.length * this.width);
    waiting.drop(samples.length);
    for (let row = 0; row < times.length; this.lastTime = times[row++]) {
      const step = times[row] - this.lastTime;
      if (step > maxGapSeconds) this.noteGap(step);
      else if (step > 0) this.hasStepped = true;
    }
    const bounded = Math.min(Math.max(rateHz, modelHz / MOST_RATIO), modelHz * MOST_RATIO);
    this.resampler.push(samples, times, given ? rateHz : bounded, maxGapSeconds);
  }

  private maxGapAt(rateHz: number): number {
    return this.options.maxGapSeconds ?? gapSeconds(rateHz);
  }

  private noteGap(step: number): void {
    if (++this.repairs.gaps < SUSPECT_GAPS || this.hasStepped) return;
    throw new InputError(
      `Every timestamp is a gap from the one before, the latest by ${step}. ` +
        'Give times in seconds, or raise maxGapSeconds.',
    );
  }
}
