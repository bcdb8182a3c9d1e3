/** Predicts over recordings as they are read, and keeps only the totals. */
import type { Chunk } from '../data/dataset.js';
import { Notices, type Notice } from '../data/notices.js';
import { windowClock } from '../data/sequence.js';
import { InputError } from '../errors.js';
import type { Prediction } from '../runtime/decider.js';
import type { Model } from '../runtime/model.js';
import { createSegmenter, type Segment } from '../runtime/segments.js';
import type { Stream, StreamOptions } from '../runtime/stream.js';

/** What some samples of a recording completed. */
export interface Progress {
  recording: string;
  predictions: Prediction[];
  segments: Segment[];
}

export interface Outcome {
  /** Those that gave a window. */
  recordings: number;
  windows: number;
  /** Longest first. */
  totals: { label: string; seconds: number }[];
}

/** Allows for rounding in the sum of two times. */
const SAME_TIME_SECONDS = 1e-6;

export class Predictor {
  private readonly segmenter = createSegmenter();
  private readonly skipped = new Notices();
  private recordings = 0;
  private windows = 0;
  /** Of the last window of the recording under way. */
  private latestStart = -Infinity;

  constructor(
    private readonly model: Model,
    private readonly options: StreamOptions,
  ) {}

  get outcome(): Outcome {
    const totals = [...this.segmenter.totals()].map(([label, seconds]) => ({
      label,
      seconds: Math.round(seconds * 1000) / 1000,
    }));
    return { recordings: this.recordings, windows: this.windows, totals };
  }

  get notices(): Notice[] {
    return this.skipped.list();
  }

  /**
   * The chunks have the model's channels. No window spans two recordings or a change of rate. If they
   * are `precut` windows, each is predicted by itself, and those of a file count as one recording.
   */
  async *run(chunks: AsyncIterable<Chunk>, precut = false): AsyncGenerator<Progress> {
    const startOf = precut ? windowClock() : (): number => 0;
    let last: Chunk | undefined;
    let stream: Stream | undefined;
    let start = 0;
    for await (const chunk of chunks) {
      const { recording, rateHz } = chunk;
      if (last && (last.recording !== recording || last.rateHz !== rateHz)) {
        const { name } = last.recording;
        yield this.note(name, stream!.flush(), start);
        if (precut ? name !== recording.name : last.recording !== recording) yield this.end(name);
      }
      if (!stream || last?.rateHz !== rateHz)
        stream = this.model.stream({ ...this.options, rateHz, clocked: true });
      last = chunk;
      start = startOf(chunk);
      yield this.note(recording.name, stream.push(chunk.samples, chunk.times), start);
    }
    if (last) {
      yield this.note(last.recording.name, stream!.flush(), start);
      yield this.end(last.recording.name);
    }
    if (this.windows === 0) {
      throw new InputError(
        `${last?.recording.name ?? 'The data'} is shorter than ${this.windowText()}. ` +
          'Give a longer recording, or check its rate with imukit inspect.',
      );
    }
  }

  /** Where long ready-cut windows overlap, the time that they share is predicted once. */
  private note(recording: string, found: Prediction[], shift: number): Progress {
    const predictions = found
      .map((one) => ({ ...one, start: one.start + shift, end: one.end + shift }))
      .filter(({ start }) => start > this.latestStart + SAME_TIME_SECONDS);
    this.latestStart = predictions.at(-1)?.start ?? this.latestStart;
    this.windows += predictions.length;
    return { recording, predictions, segments: this.segmenter.push(predictions) };
  }

  private end(recording: string): Progress {
    if (this.latestStart > -Infinity) this.recordings++;
    else
      this.skipped.warn('short', recording, `shorter than ${this.windowText()}, so not predicted`);
    this.latestStart = -Infinity;
    return { recording, predictions: [], segments: this.segmenter.flush() };
  }

  private windowText(): string {
    const { window, rateHz } = this.model;
    return `the model's window (${Number((window / rateHz).toPrecision(4))} s with no gap)`;
  }
}
