/** Predicts over recordings as they are read, and keeps only the totals. */
import type { Chunk } from '../data/dataset.js';
import { Notices, type Notice } from '../data/notices.js';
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

export class Predictor {
  private readonly segmenter = createSegmenter();
  private readonly skipped = new Notices();
  private recordings = 0;
  private windows = 0;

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

  /** The chunks have the model's channels. No window spans two recordings or a change of rate. */
  async *run(chunks: AsyncIterable<Chunk>): AsyncGenerator<Progress> {
    let last: Chunk | undefined;
    let stream: Stream | undefined;
    let windowsBefore = 0;
    const endRecording = ({ recording: { name } }: Chunk): Progress => {
      const progress = this.note(name, stream!.flush());
      progress.segments.push(...this.segmenter.flush());
      if (this.windows > windowsBefore) this.recordings++;
      else this.skipped.warn('short', name, `shorter than ${this.windowText()}, so not predicted`);
      windowsBefore = this.windows;
      return progress;
    };

    for await (const chunk of chunks) {
      const { recording, rateHz } = chunk;
      if (last && last.recording !== recording) yield endRecording(last);
      else if (stream && last?.rateHz !== rateHz) yield this.note(recording.name, stream.flush());
      if (!stream || last?.rateHz !== rateHz)
        stream = this.model.stream({ ...this.options, rateHz });
      last = chunk;
      yield this.note(recording.name, stream.push(chunk.samples, chunk.times));
    }
    if (last) yield endRecording(last);
    if (this.windows === 0) {
      throw new InputError(
        `${last?.recording.name ?? 'The data'} is shorter than ${this.windowText()}. ` +
          'Give a longer recording, or check its rate with imukit inspect.',
      );
    }
  }

  private note(recording: string, predictions: Prediction[]): Progress {
    this.windows += predictions.length;
    return { recording, predictions, segments: this.segmenter.push(predictions) };
  }

  private windowText(): string {
    const { window, rateHz } = this.model;
    return `the model's window (${Number((window / rateHz).toPrecision(4))} s with no gap)`;
  }
}
