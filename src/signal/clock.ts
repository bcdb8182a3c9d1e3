/**
 * From the stamps of a file or a live stream to rising times, each with the rate that holds there.
 * It sees no samples: the caller keeps those in order until their times come. How the stamps are
 * divided into calls has no effect on the times or the rates.
 */
import { RateTracker, type Section, type TrackerOptions } from './rate-tracker.js';
import { Spreader } from './spreader.js';

export interface ClockOptions extends TrackerOptions {
  /** For samples whose rate cannot be measured: a single one, or many under a single stamp. */
  fallbackHz: number;
}

export class SampleClock {
  private readonly tracker: RateTracker;
  private readonly spreader: Spreader;

  constructor(section: Section, options: ClockOptions) {
    const { fallbackHz, rateHz } = options;
    this.tracker = new RateTracker((times, hz) => section(times, hz || fallbackHz), options);
    this.spreader = new Spreader(this.tracker.times, fallbackHz, rateHz);
  }

  /** Rows so far that were stamped in a burst. */
  get spread(): number {
    return this.spreader.spread;
  }

  /** Takes stamps that never fall, and hands on every time that is then settled. */
  push(stamps: Float64Array): void {
    this.spreader.push(stamps);
    this.tracker.deliver();
  }

  /** Takes the last stamps, and hands on the rest. The next stamp starts another recording. */
  end(stamps: Float64Array): void {
    this.spreader.push(stamps);
    this.spreader.flush();
    this.tracker.flush();
  }
}
