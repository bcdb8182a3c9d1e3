/**
 * The one way onto an even clock: timed samples in, gap-free stretches at one rate out. Samples go
 * onto a grid at their own rate first, so that the change of rate can stop aliasing. A gap is never
 * filled, and it ends a stretch, as a change of rate does. Chunks of any size give the same rows.
 */
import { gapSeconds, RATE_TOLERANCE } from './rate.js';
import { RateChanger } from './rate-changer.js';
import { Regridder } from './regridder.js';

export interface Sink {
  /** A stretch starts at this time. */
  begin(time: number): void;
  /** Its next rows, which last only for the call. */
  take(rows: ArrayLike<number>): void;
}

/** Designing a filter costs more than running it over a short recording, so this many are kept. */
const MOST_CHANGERS = 16;

interface Stretch {
  readonly rateHz: number;
  readonly regridder: Regridder;
  readonly changer?: RateChanger;
}

export class Resampler {
  private stretch?: Stretch;
  private lastTime = NaN;
  private readonly changers = new Map<number, RateChanger>();

  constructor(
    private readonly width: number,
    private readonly toHz: number,
    private readonly sink: Sink,
  ) {}

  /** Takes interleaved rows with their rising times, and the rate that they nominally have. */
  push(
    samples: Float32Array | Float64Array,
    times: Float64Array,
    rateHz: number,
    gap = gapSeconds(rateHz),
  ): void {
    const { width, toHz } = this;
    for (let from = 0, to; from < times.length; from = to) {
      if (this.stretch?.rateHz !== rateHz || times[from] - this.lastTime > gap) {
        const same = Math.abs(rateHz / toHz - 1) <= RATE_TOLERANCE;
        this.begin(times[from], rateHz, same ? toHz : rateHz);
      }
      for (to = from + 1; to < times.length && times[to] - times[to - 1] <= gap;) to++;
      this.lastTime = times[to - 1];
      const rows = samples.subarray(from * width, to * width);
      this.pass(this.stretch!.regridder.push(rows, times.subarray(from, to)));
    }
  }

  /** Takes rows that have no times and are evenly spaced. The first is at time 0. */
  pushEven(samples: ArrayLike<number>, rateHz: number): void {
    if (!this.stretch) this.begin(0, rateHz, rateHz);
    this.pass(samples);
  }

  /** Ends the stretch, and gives the rows that the change of rate was holding back. */
  flush(): void {
    const changer = this.stretch?.changer;
    this.stretch = undefined;
    if (changer) this.sink.take(changer.flush());
  }

  /** Throws if the rate is too far from the one wanted. */
  changerFrom(rateHz: number): RateChanger | undefined {
    const { changers, width, toHz } = this;
    if (rateHz !== toHz && !changers.has(rateHz)) {
      if (changers.size === MOST_CHANGERS) changers.clear();
      changers.set(rateHz, new RateChanger(width, rateHz, toHz));
    }
    return changers.get(rateHz);
  }

  private begin(time: number, rateHz: number, gridHz: number): void {
    this.flush();
    const changer = this.changerFrom(gridHz);
    this.stretch = { rateHz, regridder: new Regridder(this.width, gridHz), changer };
    this.sink.begin(time);
  }

  private pass(rows: ArrayLike<number>): void {
    this.sink.take(this.stretch!.changer?.push(rows) ?? rows);
  }
}
