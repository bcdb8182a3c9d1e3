/** Takes chunks through the `Resampler`, and carries their labels and texts along. */
import { Resampler } from '../signal/resampler.js';
import type { Chunk, RecordingInfo, Texts } from './dataset.js';
import { evenTimes, sliceRows, type Rows } from './rows.js';

/** Output rows from one step, so that a large rise in rate takes little memory. */
const ROWS_AT_ONCE = 2 ** 16;

export interface RegularChunk extends Chunk, Rows {
  /** Its first row starts a stretch. */
  readonly begins: boolean;
}

/** Values that cannot be interpolated: each output row takes that of the nearest sample. */
class Steps<Value> {
  /** The values, and the times from which they hold, that the output has not passed yet. */
  private readonly changes: [time: number, value: Value][] = [];

  push(values: ArrayLike<Value>, times: Float64Array, lastTime: number): void {
    let last = this.changes.at(-1)?.[1];
    for (let row = 0; row < values.length; row++) {
      if (values[row] === last) continue;
      const before = row > 0 ? times[row - 1] : lastTime;
      this.changes.push([(before + times[row]) / 2, (last = values[row])]);
    }
  }

  fill<Out extends Record<number, Value>>(out: Out, times: Float64Array): Out {
    const { changes } = this;
    const values: Record<number, Value> = out;
    let at = 0;
    for (let row = 0; row < times.length; row++) {
      while (at + 1 < changes.length && changes[at + 1][0] <= times[row]) at++;
      values[row] = changes[at][1];
    }
    changes.splice(0, at);
    return out;
  }
}

/** The recording under way. */
interface Source {
  readonly recording: RecordingInfo;
  readonly labels?: Steps<number>;
  readonly texts?: Steps<Texts>;
  lastTime: number;
}

export class Regularizer {
  private readonly resampler: Resampler;
  private readonly made: RegularChunk[] = [];
  private source?: Source;
  /** The time of the stretch's first row, and its rows so far. */
  private start = 0;
  private rows = 0;

  constructor(
    private readonly width: number,
    private readonly rateHz: number,
  ) {
    this.resampler = new Resampler(width, rateHz, {
      begin: (time) => ([this.start, this.rows] = [time, 0]),
      take: (rows) => this.take(new Float32Array(rows)),
    });
  }

  *push(chunk: Chunk & Rows): Generator<RegularChunk> {
    const { recording, rateHz } = chunk;
    if (this.source?.recording !== recording) yield* this.flush();
    const most = Math.ceil(ROWS_AT_ONCE * Math.min(1, rateHz / this.rateHz));
    for (let from = 0; from < chunk.times.length; from += most) {
      const { times, samples, labels, texts } = sliceRows(chunk, from, from + most);
      const source = (this.source ??= {
        recording,
        labels: labels && new Steps(),
        texts: texts && new Steps(),
        lastTime: times[0],
      });
      if (labels) source.labels?.push(labels, times, source.lastTime);
      if (texts) source.texts?.push(texts, times, source.lastTime);
      source.lastTime = times[times.length - 1];
      this.resampler.push(samples, times, rateHz);
      yield* this.made.splice(0);
    }
  }

  /** Ends the recording, and gives the rows that the filter was holding back. */
  *flush(): Generator<RegularChunk> {
    this.resampler.flush();
    this.source = undefined;
    yield* this.made.splice(0);
  }

  private take(samples: Float32Array): void {
    const { rateHz } = this;
    const count = samples.length / this.width;
    if (count === 0) return;
    const source = this.source!;
    const times = evenTimes(count, rateHz, this.start + this.rows / rateHz);
    const begins = this.rows === 0;
    this.rows += count;
    const labels = source.labels?.fill(new Int32Array(count), times);
    const texts = source.texts?.fill<Texts[]>([], times);
    this.made.push({ recording: source.recording, rateHz, times, samples, labels, texts, begins });
  }
}
