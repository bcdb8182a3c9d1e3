/** The points that draw part of a recording: its samples, or their envelope where they are too many. */
import { gapSeconds } from '../../signal/rate.js';
import { lengthOf, overlapping, type Stretch } from '../intervals.js';
import type { Catalogue } from './catalogue.js';
import { BLOCK_ROWS } from './indexer.js';
import { blocksAround, readRows } from './spool.js';

/** Rows of a time and a value for each channel. A row of NaN breaks the line at a gap. */
class Envelope {
  readonly points: number[] = [];
  private readonly low: Float32Array;
  private readonly high: Float32Array;
  private first = NaN;
  private last = NaN;

  constructor(
    private readonly width: number,
    private readonly binSeconds: number,
    private readonly gap: number,
  ) {
    this.low = new Float32Array(width).fill(Infinity);
    this.high = new Float32Array(width).fill(-Infinity);
  }

  /** Takes in `stride` values of each channel from `at` on: one for a sample, and two for a block. */
  add(start: number, end: number, values: Float32Array, at: number, stride: number): void {
    const { low, high, binSeconds } = this;
    // Bins count from time 0, so that the picture does not shimmer as it is moved.
    if (Math.floor(start / binSeconds) > Math.floor(this.first / binSeconds)) {
      this.flush();
      if (start - this.last > Math.max(this.gap, binSeconds))
        this.points.push((start + this.last) / 2, ...low.map(() => NaN));
    }
    if (Number.isNaN(this.first)) this.first = start;
    this.last = end;
    for (let c = 0; c < this.width; c++, at += stride) {
      if (values[at] < low[c]) low[c] = values[at];
      if (values[at + stride - 1] > high[c]) high[c] = values[at + stride - 1];
    }
  }

  flush(): void {
    const { low, high, first, last } = this;
    if (Number.isNaN(first)) return;
    this.points.push(first, ...low);
    if (last > first) this.points.push((first + last) / 2, ...high);
    low.fill(Infinity);
    high.fill(-Infinity);
    this.first = NaN;
  }
}

/**
 * `[point, 1 + channel]`, with the time first. Each of the `bins` gives its lowest and highest value, so no
 * peak is lost. A value that is missing is not finite.
 */
export function traceOf(
  { spool, recordings }: Catalogue,
  view: Stretch,
  bins: number,
): Float64Array {
  const { blocks, recorded } = recordings[view.recording];
  const { width } = spool;
  const [from, to] = blocksAround(blocks, view);
  const rates = [recorded[0], ...overlapping(recorded, view)].map(({ rateHz }) => rateHz);
  const slowest = rates.reduce((a, b) => Math.min(a, b));
  const binSeconds = lengthOf(view) / bins;
  const isCoarse = binSeconds * rates.at(-1)! > BLOCK_ROWS;
  // With only a few samples in a bin, each is drawn.
  const isFine = binSeconds * rates.at(-1)! < 3;
  const envelope = new Envelope(width, isFine ? 1e-9 : binSeconds, gapSeconds(slowest));
  if (isCoarse) {
    for (let block = from; block < to; block++)
      envelope.add(blocks.starts[block], blocks.ends[block], blocks.extremes, 2 * width * block, 2);
  } else {
    const { times, samples } = readRows(spool, blocks, view);
    for (let row = 0; row < times.length; row++)
      envelope.add(times[row], times[row], samples, width * row, 1);
  }
  envelope.flush();
  return Float64Array.from(envelope.points);
}
