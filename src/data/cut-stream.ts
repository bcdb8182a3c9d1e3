/** The windows of `cutWindows`, cut from chunks as they come, in memory that does not grow with them. */
import type { Channel } from '../signal/channels.js';
import { peakStarts } from '../signal/peaks.js';
import { labelWindows, slidingStarts, type WindowSource } from '../signal/windows.js';
import { checkComplete, type CutOptions, noWindows, windowAndHop } from './cut.js';
import type { Chunk, Preset, RecordingInfo } from './dataset.js';
import { type RegularChunk, Regularizer } from './regular.js';
import { joinRows, type Rows, sliceRows } from './rows.js';

/** Some consecutive windows of one recording. */
export interface CutWindows extends WindowSource {
  readonly recording: RecordingInfo;
  readonly labels?: Int32Array;
}

/** What is left of a gap-free stretch. */
interface Held {
  readonly recording: RecordingInfo;
  rows: Rows;
  /** The first row that is not trimmed off, and the first at which a window may still start. */
  from: number;
  next: number;
  /** Rows of the stretch that came before these. */
  passed: number;
}

export class StreamCutter {
  readonly length: number;
  private readonly hop: number;
  private readonly trim: number;
  private readonly grid: Regularizer;
  private held?: Held;
  private longest = { name: '', rows: 0 };
  private count = 0;

  constructor(
    private readonly channels: readonly Channel[],
    readonly rateHz: number,
    preset: Preset | undefined,
    private readonly options: CutOptions,
  ) {
    [this.length, this.hop] = windowAndHop(preset, options, rateHz);
    this.trim = Math.round((preset?.trimSeconds ?? 0) * rateHz);
    this.grid = new Regularizer(channels.length, rateHz);
  }

  *push(chunk: Chunk): Generator<CutWindows> {
    checkComplete(chunk.recording.name, chunk.samples, this.channels);
    for (const piece of this.grid.push(chunk)) yield* this.take(piece);
  }

  *end(): Generator<CutWindows> {
    for (const piece of this.grid.flush()) yield* this.take(piece);
    if (this.held) yield this.cut(this.held, this.trim, true);
  }

  /** After the end: throws if there was no window, with the reason. */
  checkAny(): void {
    const { name, rows } = this.longest;
    if (this.count === 0) throw noWindows(name, rows - 2 * this.trim, this.length, this.rateHz);
  }

  private *take(piece: RegularChunk): Generator<CutWindows> {
    const { recording } = piece;
    if (this.held && !piece.begins) this.held.rows = joinRows([this.held.rows, piece]);
    else {
      const trim = this.held?.recording === recording ? 0 : this.trim;
      if (this.held) yield this.cut(this.held, trim, true);
      this.held = { recording, rows: piece, from: trim, next: trim, passed: 0 };
    }
    yield this.cut(this.held, this.trim, false);
  }

  /** Until a stretch is `over`, a window's length is kept in hand on each side, which a peak needs. */
  private cut(held: Held, trim: number, over: boolean): CutWindows {
    const { channels, rateHz, length, hop, options } = this;
    const { recording, rows, from, next } = held;
    const { samples } = rows;
    const to = rows.times.length - trim;
    const settled = over ? to : to - 2 * length;
    let starts: Uint32Array = new Uint32Array(0);
    if (settled > next) {
      starts = options.peaks
        ? peakStarts({ samples, channels }, { from, to, length })
        : slidingStarts({ from: next, to, length, hop });
      starts = starts.filter((start) => start >= next && start < settled);
      const reached = options.peaks ? settled : next + starts.length * hop;
      const spent = Math.max(0, settled - length);
      held.rows = sliceRows(rows, spent);
      held.from = Math.max(0, from - spent);
      held.next = reached - spent;
      held.passed += spent;
    }
    const total = held.passed + held.rows.times.length;
    if (total > this.longest.rows) this.longest = { name: recording.name, rows: total };
    this.count += starts.length;
    const labels = rows.labels && labelWindows(rows.labels, starts, length, options.labelRule);
    return { recording, samples, channels, rateHz, length, starts, labels };
  }
}
