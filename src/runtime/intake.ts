/**
 * From samples as a device delivers them to gap-free stretches at the model's rate. Timestamped
 * samples go onto a grid at their own rate first, so that the change of rate can stop aliasing.
 * How the samples are divided into pushes has no effect on what comes out.
 */
import { gapSeconds, nominalRate, typicalStep } from '../data/rate.js';
import { InputError } from '../errors.js';
import { check, checkPositive } from '../signal/checks.js';
import { RateChanger } from '../signal/rate-changer.js';
import { Regridder } from '../signal/regridder.js';

export interface IntakeOptions {
  /** The rate of the samples. Default: measured from their timestamps, or else the model's. */
  rateHz?: number;
  /**
   * A longer pause between timestamps is a gap, after which windows start afresh. Default: 0.25, or
   * 3.5 samples if that is longer, as when files are read.
   */
  maxGapSeconds?: number;
}

export interface Repairs {
  /** Times that the clock jumped, either way, by more than `maxGapSeconds`. */
  gaps: number;
  /** Samples left out because their timestamp was not after the one before. */
  dropped: number;
}

export interface Sink {
  /** A stretch starts at this time. */
  begin(time: number): void;
  /** Its next rows, which last only for the call. */
  take(rows: ArrayLike<number>): void;
}

/** Devices miss their nominal rate by about this much, and models do not mind. */
export const RATE_TOLERANCE = 0.02;

// The rate of a stretch is measured over this much of its start, which is held back meanwhile.
const MEASURING_SECONDS = 0.5;
const MOST_HELD = 1024;

// Bounds a measured rate against the model's, since a stretch of two samples can give any figure.
const MOST_RATIO = 100;

// A clock with this many gaps before its first ordinary step is not counting seconds.
const SUSPECT_GAPS = 32;

export class Intake {
  readonly repairs: Repairs = { gaps: 0, dropped: 0 };
  private readonly givenHz: number | undefined;
  private readonly maxGapSeconds: number;
  /** Whether the recording has timestamps. Unknown before its first sample. */
  private timed: boolean | undefined;
  private lastTime = NaN;
  private hasStepped = false;
  /** Samples of the stretch that have not gone on yet. */
  private heldValues: number[] = [];
  private heldTimes: number[] = [];
  /** Absent until the stretch's rate is known. */
  private regridder: Regridder | undefined;
  private changer: RateChanger | undefined;
  private changerHz: number;

  constructor(
    private readonly width: number,
    private readonly modelHz: number,
    { rateHz, maxGapSeconds = gapSeconds(rateHz ?? modelHz) }: IntakeOptions,
    private readonly sink: Sink,
  ) {
    if (rateHz !== undefined) checkPositive('rateHz', rateHz);
    checkPositive('maxGapSeconds', maxGapSeconds);
    this.givenHz = rateHz;
    this.maxGapSeconds = maxGapSeconds;
    this.changerHz = modelHz;
    this.changeFrom(rateHz ?? modelHz);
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
    if (times) {
      this.timed = true;
      this.pushTimed(samples, times);
      return;
    }
    if (this.timed === undefined) this.begin(0, this.givenHz ?? this.modelHz);
    this.timed = false;
    this.pass(samples);
  }

  flush(): void {
    this.endStretch();
    this.timed = undefined;
    this.lastTime = NaN;
  }

  private pushTimed(samples: ArrayLike<number>, times: ArrayLike<number>): void {
    const { width } = this;
    for (let row = 0; row < times.length; row++) {
      const step = times[row] - this.lastTime;
      if (Math.abs(step) > this.maxGapSeconds) {
        this.noteGap(step);
        this.endStretch();
      } else if (step <= 0) {
        this.repairs.dropped++;
        continue;
      } else if (step > 0) {
        this.hasStepped = true;
      }
      this.lastTime = times[row];
      this.heldTimes.push(times[row]);
      for (let i = 0; i < width; i++) this.heldValues.push(samples[row * width + i]);
      const measured = !this.regridder && times[row] - this.heldTimes[0] >= MEASURING_SECONDS;
      if (measured || this.heldTimes.length === MOST_HELD) this.release();
    }
    if (this.regridder || this.givenHz) this.release();
  }

  private noteGap(step: number): void {
    if (++this.repairs.gaps < SUSPECT_GAPS || this.hasStepped) return;
    throw new InputError(
      `Every timestamp is a gap from the one before, the latest by ${step}. ` +
        'Give times in seconds, or raise maxGapSeconds.',
    );
  }

  /** Sends on what is held. */
  private release(): void {
    const { heldValues, heldTimes } = this;
    if (heldTimes.length === 0) return;
    if (!this.regridder) {
      const rateHz = this.gridRate(heldTimes);
      this.begin(heldTimes[0], rateHz);
      this.regridder = new Regridder(this.width, rateHz);
    }
    this.heldValues = [];
    this.heldTimes = [];
    this.pass(this.regridder.push(heldValues, heldTimes));
  }

  /** The rate of the grid for samples at these times: the model's, if theirs is as good as that. */
  private gridRate(times: readonly number[]): number {
    const { modelHz } = this;
    const rateHz = this.givenHz ?? nominalRate(1 / typicalStep(times));
    // One sample has no rate, which makes this NaN.
    if (!(Math.abs(rateHz / modelHz - 1) > RATE_TOLERANCE)) return modelHz;
    return this.givenHz ?? Math.min(Math.max(rateHz, modelHz / MOST_RATIO), modelHz * MOST_RATIO);
  }

  private begin(time: number, rateHz: number): void {
    this.changeFrom(rateHz);
    this.sink.begin(time);
  }

  private changeFrom(rateHz: number): void {
    if (rateHz === this.changerHz) return;
    const { width, modelHz } = this;
    this.changer = rateHz === modelHz ? undefined : new RateChanger(width, rateHz, modelHz);
    this.changerHz = rateHz;
  }

  private pass(rows: ArrayLike<number>): void {
    this.sink.take(this.changer ? this.changer.push(rows) : rows);
  }

  private endStretch(): void {
    this.release();
    if (this.changer) this.sink.take(this.changer.flush());
    this.regridder = undefined;
  }
}
