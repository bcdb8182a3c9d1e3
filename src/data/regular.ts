/** Timed chunks in, gap-free stretches at one rate out. A gap is never filled, however long it is. */
import { RateChanger } from '../signal/rate-changer.js';
import { Regridder } from '../signal/regridder.js';
import type { Chunk, Texts } from './dataset.js';
import { gapSeconds } from './rate.js';
import { evenTimes, sliceRows, type Rows } from './rows.js';

/** Rates this close differ by clock error alone, and need no filter between them. */
const SAME_RATE = 0.02;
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

interface Stretch {
  readonly source: Pick<Chunk, 'recording' | 'rateHz'>;
  readonly start: number;
  readonly regridder: Regridder;
  readonly changer?: RateChanger;
  readonly labels?: Steps<number>;
  readonly texts?: Steps<Texts>;
  lastTime: number;
  rows: number;
}

export class Regularizer {
  private stretch?: Stretch;
  /** Designing a filter costs more than running it over one short recording. */
  private readonly changers = new Map<number, RateChanger>();

  constructor(
    private readonly width: number,
    private readonly rateHz: number,
  ) {}

  *push(chunk: Chunk): Generator<RegularChunk> {
    const { times, recording, rateHz } = chunk;
    const source = this.stretch?.source;
    if (source?.recording !== recording || source.rateHz !== rateHz) yield* this.flush();
    const gap = gapSeconds(rateHz);
    const most = Math.ceil(ROWS_AT_ONCE * Math.min(1, rateHz / this.rateHz));
    for (let from = 0, to; from < times.length; from = to) {
      if (this.stretch && times[from] - this.stretch.lastTime > gap) yield* this.flush();
      to = from + 1;
      while (to < times.length && to - from < most && times[to] - times[to - 1] <= gap) to++;
      const stretch = (this.stretch ??= this.begin(chunk, times[from]));
      yield* this.emit(stretch, this.take(stretch, sliceRows(chunk, from, to)));
    }
  }

  /** Ends the stretch, and gives the rows that the filter was holding back. */
  *flush(): Generator<RegularChunk> {
    const { stretch } = this;
    this.stretch = undefined;
    if (stretch?.changer) yield* this.emit(stretch, stretch.changer.flush());
  }

  private begin({ recording, rateHz, labels, texts }: Chunk & Rows, start: number): Stretch {
    const same = Math.abs(rateHz / this.rateHz - 1) <= SAME_RATE;
    if (!same && !this.changers.has(rateHz)) {
      this.changers.set(rateHz, new RateChanger(this.width, rateHz, this.rateHz));
    }
    return {
      source: { recording, rateHz },
      start,
      regridder: new Regridder(this.width, same ? this.rateHz : rateHz),
      changer: this.changers.get(rateHz),
      labels: labels && new Steps(),
      texts: texts && new Steps(),
      lastTime: start,
      rows: 0,
    };
  }

  private take(stretch: Stretch, { times, samples, labels, texts }: Rows): Float32Array {
    if (labels) stretch.labels?.push(labels, times, stretch.lastTime);
    if (texts) stretch.texts?.push(texts, times, stretch.lastTime);
    stretch.lastTime = times[times.length - 1];
    const regular = stretch.regridder.push(samples, times);
    return stretch.changer?.push(regular) ?? regular;
  }

  private *emit(stretch: Stretch, samples: Float32Array): Generator<RegularChunk> {
    const { rateHz } = this;
    const count = samples.length / this.width;
    if (count === 0) return;
    const times = evenTimes(count, rateHz, stretch.start + stretch.rows / rateHz);
    const begins = stretch.rows === 0;
    stretch.rows += count;
    const labels = stretch.labels?.fill(new Int32Array(count), times);
    const texts = stretch.texts?.fill<Texts[]>([], times);
    const { recording } = stretch.source;
    yield { recording, rateHz, times, samples: samples.slice(), labels, texts, begins };
  }
}
