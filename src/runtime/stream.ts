/** Cuts a live signal into windows and classifies each as soon as its last sample is there. */
import type { Preprocessing } from '../model/preprocessing.js';
import { RunningFilter } from '../signal/causal-filter.js';
import { checkWhole } from '../signal/checks.js';
import { MUCH_SLOWER } from '../signal/rate.js';
import { checkSamples } from './checks.js';
import type { Classifier } from './classifier.js';
import { Decider, type DecisionOptions, type Prediction } from './decider.js';
import { Intake, type IntakeOptions, type Repairs } from './intake.js';
import type { History } from './network.js';
import type { NoveltyMeter } from './novelty.js';

export interface StreamOptions extends IntakeOptions, DecisionOptions {
  /** Samples, at the model's rate, from one window to the next. Default: the model's. */
  hop?: number;
}

export interface Stream {
  /**
   * Takes any number of interleaved samples in the model's channel order and units, and gives the
   * windows that they complete. `times` has one timestamp in seconds for each sample: give it with
   * every push of a recording or with none. Samples that are refused change nothing.
   */
  push(samples: ArrayLike<number>, times?: ArrayLike<number>): Prediction[];
  /**
   * Ends the recording: gives the windows that a change of rate was holding back. The next push
   * starts another.
   */
  flush(): Prediction[];
  /** Counted since the stream was made. */
  readonly repairs: Readonly<Repairs>;
  /**
   * Whether the latest samples came at under 70% of the model's rate. They still give windows, but
   * those lack the faster motion that the model knows, so do not trust their labels.
   */
  readonly tooSlow: boolean;
}

export function createStream(
  classifier: Classifier,
  classes: readonly string[],
  preprocessing: Preprocessing,
  options: StreamOptions,
  meter?: NoveltyMeter,
): Stream {
  const { channels, rateHz, window } = preprocessing;
  const { hop = preprocessing.hop } = options;
  checkWhole('hop', hop, 1);
  const width = channels.length;
  const decider = new Decider(classes, options);
  const filter = preprocessing.filter && new RunningFilter(preprocessing.filter, width);
  const history: History = {};
  const samples = new Float32Array(window * width);
  const skipped = new Float32Array(width);

  let results: Prediction[] = [];
  /** The time of the stretch's first sample, and its windows so far. */
  let origin = 0;
  let windows = 0;
  /** Values in `samples`. Below 0 while passing the samples between windows that do not touch. */
  let filled = 0;
  let noveltyOf: ((window: Float32Array) => number) | undefined;

  function begin(time: number): void {
    origin = time;
    windows = filled = 0;
    filter?.reset();
    decider.reset();
    noveltyOf = meter?.follow(hop);
  }

  function classify(): void {
    const first = windows++ * hop;
    const probabilities = new Float32Array(classes.length);
    let novelty: number | undefined;
    try {
      classifier.classify(samples, probabilities, 0, history, first > 0 ? hop : undefined);
      novelty = noveltyOf?.(samples);
    } finally {
      samples.copyWithin(0, hop * width);
      filled -= hop * width;
    }
    const [start, end] = [origin + first / rateHz, origin + (first + window) / rateHz];
    results.push(decider.decide(start, end, probabilities, novelty));
  }

  function take(rows: ArrayLike<number>): void {
    for (let at = 0; at < rows.length; at += width) {
      const target = filled < 0 ? skipped : samples;
      const offset = Math.max(0, filled);
      for (let i = 0; i < width; i++) target[offset + i] = rows[at + i];
      filter?.apply(target, offset, offset + width);
      filled += width;
      if (filled === samples.length) classify();
    }
  }

  const intake = new Intake(width, rateHz, options, { begin, take });
  return {
    repairs: intake.repairs,
    get tooSlow() {
      return intake.rateHz < MUCH_SLOWER * rateHz;
    },
    push(values, times) {
      checkSamples(values, channels);
      results = [];
      intake.push(values, times);
      return results;
    },
    flush() {
      results = [];
      intake.flush();
      return results;
    },
  };
}
