/** Notes, as one recording's chunks go by, all that is needed to show it without reading it again. */
import { type Chunk, UNLABELLED } from '../../data/dataset.js';
import { type Fault, FaultFinder } from '../../data/faults.js';
import { joinArrays } from '../../data/rows.js';
import type { Channel } from '../../signal/channels.js';
import { gapSeconds } from '../../signal/rate.js';
import { type Interval, type TimeRange, toMilliseconds } from '../intervals.js';
import type { Blocks } from './spool.js';

/** A week at 100 Hz is then half a million blocks, and a view reads at most this many rows for each pixel. */
export const BLOCK_ROWS = 128;

/** A finder lists only its first faults, so a new one takes over after this many. */
const FAULTS_OF_ONE_FINDER = 100;

export interface RecordingIndex {
  readonly blocks: Blocks;
  /** The time that has samples. Between two of these is a gap or a change of rate. */
  readonly recorded: readonly (TimeRange & { readonly rateHz: number })[];
  readonly faults: readonly Omit<Fault, 'recording'>[];
  /** The labels that came with the samples. */
  readonly ownLabels: readonly Interval[];
}

function extremesOf(samples: Float32Array, width: number, edges: readonly number[]): Float32Array {
  const extremes = new Float32Array(2 * width * (edges.length - 1));
  for (let block = 0, to = 0; block + 1 < edges.length; block++) {
    const end = edges[block + 1] * width;
    for (let channel = 0; channel < width; channel++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = edges[block] * width + channel; at < end; at += width) {
        const value = samples[at];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      extremes[to++] = low;
      extremes[to++] = high;
    }
  }
  return extremes;
}

export class Indexer {
  private readonly pieces: Blocks[] = [];
  private readonly recorded: { start: number; end: number; rateHz: number }[] = [];
  private readonly faults: Fault[] = [];
  private readonly runs: { start: number; end: number; id: number }[] = [];
  private finder: FaultFinder;
  private lastTime = -Infinity;
  private lastLabel = UNLABELLED;

  constructor(private readonly channels: readonly Channel[]) {
    this.finder = new FaultFinder(channels);
  }

  /** `firstRow` is where the chunk lies in the spool. */
  push(chunk: Chunk, firstRow: number): void {
    const { times, samples, rateHz } = chunk;
    const [gap, period] = [gapSeconds(rateHz), 1 / rateHz];
    const last = this.recorded.at(-1);
    const edges: number[] = [];
    for (let row = 0, due = 0, before = this.lastTime; row < times.length; before = times[row++]) {
      const resumes = times[row] - before > gap || (row === 0 && rateHz !== last?.rateHz);
      if (!resumes && row < due) continue;
      if (resumes) {
        if (row > 0) this.recorded.at(-1)!.end = before + period;
        else if (last) last.end = Math.min(last.end, times[0]);
        this.recorded.push({ start: times[row], end: NaN, rateHz });
      }
      edges.push(row);
      due = row + BLOCK_ROWS;
    }
    const firsts = Float64Array.from(edges);
    edges.push(times.length);
    this.pieces.push({
      starts: firsts.map((row) => times[row]),
      ends: firsts.map((_, block) => times[edges[block + 1] - 1]),
      firstRows: firsts.map((row) => firstRow + row),
      rows: firsts.map((row, block) => edges[block + 1] - row),
      extremes: extremesOf(samples, this.channels.length, edges),
    });
    this.noteLabels(chunk);
    this.lastTime = times[times.length - 1];
    this.recorded.at(-1)!.end = this.lastTime + period;

    this.finder.push(chunk);
    if (this.finder.faults.length >= FAULTS_OF_ONE_FINDER) this.renewFinder();
  }

  finish(classes: readonly string[]): RecordingIndex {
    this.renewFinder();
    const { pieces } = this;
    const joined = (name: Exclude<keyof Blocks, 'extremes'>): Float64Array =>
      joinArrays(pieces.map((piece) => piece[name]));
    const rounded = ({ start, end }: TimeRange): TimeRange => ({
      start: toMilliseconds(start),
      end: toMilliseconds(end),
    });
    return {
      blocks: {
        starts: joined('starts'),
        ends: joined('ends'),
        firstRows: joined('firstRows'),
        rows: joined('rows'),
        extremes: joinArrays(pieces.map((piece) => piece.extremes)),
      },
      recorded: this.recorded.map((range) => ({ ...range, ...rounded(range) })),
      faults: this.faults.map(({ kind, sensor, start, end }) => ({ kind, sensor, start, end })),
      ownLabels: this.runs
        .map((run) => ({ ...rounded(run), label: classes[run.id] }))
        .filter(({ start, end }) => end > start),
    };
  }

  private noteLabels({ labels, times, rateHz }: Chunk): void {
    if (!labels) return;
    let run = this.lastLabel === UNLABELLED ? undefined : this.runs.at(-1);
    for (let row = 0; row < labels.length; row++) {
      if (labels[row] !== this.lastLabel) {
        if (run) run.end = Math.min(run.end, times[row]);
        const id = (this.lastLabel = labels[row]);
        run = id === UNLABELLED ? undefined : { start: times[row], end: NaN, id };
        if (run) this.runs.push(run);
      }
      if (run) run.end = times[row] + 1 / rateHz;
    }
  }

  private renewFinder(): void {
    this.finder.end();
    this.faults.push(...this.finder.faults);
    this.finder = new FaultFinder(this.channels);
  }
}
