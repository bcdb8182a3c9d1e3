/** Describes any moment of a recording by the forest's summary features, at two time scales. */
import { featuresFor } from '../../classical/features.js';
import { Network } from '../../runtime/network.js';
import { clamp, rangeAt, type TimeRange } from '../intervals.js';
import type { Catalogue } from '../recordings/catalogue.js';
import { readRows } from '../recordings/spool.js';

export interface Moment {
  readonly recording: number;
  readonly time: number;
}

/** Human movement has little above half of this, and the features' cost grows with the square of it. */
const RATE_HZ = 25;
const WINDOW = 48;
/** Each scale averages this many samples into one, so that its window lasts 1.9 s or 7.7 s. */
const SCALES = [1, 4];
const REACH_SECONDS = (WINDOW * Math.max(...SCALES)) / 2 / RATE_HZ;
/** Moments that are near each other are read together, up to this much at once. */
const MOST_SECONDS_AT_ONCE = 300;

/** Reflects an index into 0 to `count` - 1. */
function mirrored(index: number, count: number): number {
  if (index >= 0 && index < count) return index;
  const folded = Math.abs(index) % (2 * count);
  return folded < count ? folded : 2 * count - 1 - folded;
}

/** The diagonal of the box that holds a window's samples. */
function intensityOf(window: Float32Array, width: number): number {
  let squares = 0;
  for (let c = 0; c < width; c++) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = c; at < window.length; at += width) {
      if (window[at] < low) low = window[at];
      if (window[at] > high) high = window[at];
    }
    squares += (high - low) ** 2;
  }
  return Math.sqrt(squares);
}

export class Describer {
  /** Features for each moment. The first is its intensity. */
  readonly width: number;
  private readonly network: Network;
  private readonly window: Float32Array;

  constructor(private readonly catalogue: Catalogue) {
    const channels = catalogue.columns.map((column) => catalogue.channels[column]);
    // The features are ranked afterwards, so their scales do not matter.
    const scaling = { mean: channels.map(() => 0), std: channels.map(() => 1) };
    const samples = (this.window = new Float32Array(WINDOW * channels.length).fill(1));
    const source = {
      samples,
      channels,
      rateHz: RATE_HZ,
      length: WINDOW,
      starts: Uint32Array.of(0),
    };
    const options = { derived: 'gravity', summary: true, dilations: 0 } as const;
    this.network = new Network(featuresFor(source, scaling, options, 0), scaling);
    this.width = SCALES.length * this.network.run(samples).length + 1;
  }

  /** A row for each moment. They must lie in recorded time, and are fastest to read in order. */
  describe(moments: readonly Moment[]): Float32Array[] {
    const rows: Float32Array[] = [];
    while (rows.length < moments.length) {
      const { recording, time: first } = moments[rows.length];
      const recorded = rangeAt(this.catalogue.recordings[recording].recorded, first)!;
      const limit = Math.min(recorded.end, first + MOST_SECONDS_AT_ONCE);
      let [to, last] = [rows.length + 1, first];
      for (; moments[to]?.recording === recording; last = moments[to++].time) {
        const { time } = moments[to];
        if (time < last || time > last + 2 * REACH_SECONDS || time >= limit) break;
      }
      // On one grid for the whole range, so that a moment's features do not depend on its neighbours.
      const skipped = Math.max(0, Math.floor((first - REACH_SECONDS - recorded.start) * RATE_HZ));
      const start = recorded.start + skipped / RATE_HZ;
      const end = Math.min(recorded.end, last + REACH_SECONDS + 2 / RATE_HZ);
      const even = this.resampled(recording, { start, end });
      for (const { time } of moments.slice(rows.length, to))
        rows.push(this.around(even, Math.round((time - recorded.start) * RATE_HZ) - skipped));
    }
    return rows;
  }

  /** The mean of the samples in each step. A step that has none repeats the sample before it. */
  private resampled(recording: number, range: TimeRange): Float32Array {
    const { spool, columns, recordings } = this.catalogue;
    const { times, samples } = readRows(spool, recordings[recording].blocks, range);
    const steps = Math.max(1, Math.round((range.end - range.start) * RATE_HZ));
    const even = new Float32Array(steps * columns.length);
    // Rounding must not move a sample that lies on the grid into the step before.
    const origin = range.start - 1e-4;
    let row = times[0] < origin ? 1 : 0;
    for (let step = 0, to = 0; step < steps; step++) {
      let from = row;
      while (row < times.length && times[row] < origin + (step + 1) / RATE_HZ) row++;
      if (from === row) from = clamp(row - 1, 0, times.length - 1);
      const count = Math.max(1, row - from);
      for (let c = 0; c < columns.length; c++) {
        let sum = 0;
        for (let i = from; i < from + count; i++) sum += samples[i * spool.width + columns[c]];
        // A missing value is NaN.
        even[to++] = sum / count || 0;
      }
    }
    return even;
  }

  private around(even: Float32Array, centre: number): Float32Array {
    const { window, network } = this;
    const width = window.length / WINDOW;
    const steps = even.length / width;
    const features = new Float32Array(this.width);
    SCALES.forEach((scale, index) => {
      window.fill(0);
      const first = centre - (WINDOW * scale) / 2;
      for (let t = 0; t < WINDOW; t++) {
        for (let i = 0; i < scale; i++) {
          const from = mirrored(first + t * scale + i, steps) * width;
          for (let c = 0; c < width; c++) window[t * width + c] += even[from + c];
        }
      }
      if (index === 0) features[0] = intensityOf(window, width);
      const summary = network.run(window);
      features.set(summary, 1 + index * summary.length);
    });
    return features;
  }
}
