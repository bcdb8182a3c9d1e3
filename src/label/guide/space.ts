/** The data as the quick model sees it: a pool of described moments, and examples for any labels. */
import { groupBy } from '../../data/group-by.js';
import { createRandom } from '../../signal/random.js';
import {
  clipped,
  type Interval,
  type Labels,
  middleOf,
  SKIPPED,
  totalSeconds,
} from '../intervals.js';
import type { Catalogue } from '../recordings/catalogue.js';
import { Embedding } from './embedding.js';
import { Describer, type Moment } from './features.js';
import type { Example, Point } from './model.js';
import { drawPool } from './pool.js';

/** These bound the time and the memory of a refit, however long the data is and however many its channels. */
const MOST_IN_POOL = 16_000;
const MOST_VALUES_IN_POOL = 12e6;
const MOST_EXAMPLES = 3000;
const LEAST_EXAMPLES_OF_CLASS = 40;
/** A class with less labelled time than this gives two examples a second. */
const BRIEF_SECONDS = 30;

const keyOf = ({ recording, time }: Moment): string => `${recording} ${time}`;

export class Space {
  readonly pool: readonly Point[];
  private readonly describer: Describer;
  private readonly embedding: Embedding;
  /** The last examples, most of which the next labels will have again. */
  private known = new Map<string, Point>();

  constructor(
    readonly catalogue: Catalogue,
    seed: number,
  ) {
    const random = createRandom(seed, 'pool');
    this.describer = new Describer(catalogue);
    const most = Math.min(MOST_IN_POOL, Math.ceil(MOST_VALUES_IN_POOL / this.describer.width));
    const moments = drawPool(catalogue, most, random);
    const features = this.describer.describe(moments);
    this.embedding = new Embedding(features, random);
    this.pool = moments.map((moment, at) => this.pointOf(moment, features[at]));
  }

  ranksOf(moments: readonly Moment[]): Float32Array[] {
    return this.describer.describe(moments).map((features) => this.embedding.rank(features));
  }

  /** One for each labelled second, or fewer where a class has many. Skipped time has the label -1. */
  examplesOf(labels: Labels, classes: readonly string[]): Example[] {
    const located = labels.flatMap((intervals, recording) =>
      intervals.map((interval) => ({ recording, interval })),
    );
    const most = Math.max(LEAST_EXAMPLES_OF_CLASS, MOST_EXAMPLES / (classes.length + 1));
    const wanted = [...groupBy(located, ({ interval }) => interval.label)].flatMap(
      ([name, own]) => {
        const seconds = totalSeconds(own.map(({ interval }) => interval));
        // A power of two, so that the moments stay the same from one change of the labels to the next.
        const hop =
          2 ** Math.max(seconds < BRIEF_SECONDS ? -1 : 0, Math.ceil(Math.log2(seconds / most)));
        const label = name === SKIPPED ? -1 : classes.indexOf(name);
        const all = own.flatMap(({ recording, interval }) =>
          this.timesIn(recording, interval, hop).map((time) => ({
            recording,
            time,
            label,
            interval,
          })),
        );
        const stride = Math.ceil(all.length / (2 * most));
        return all.filter((_, index) => index % stride === 0);
      },
    );
    const missing = wanted.filter((moment) => !this.known.has(keyOf(moment)));
    this.describer
      .describe(missing)
      .forEach((row, at) => this.known.set(keyOf(missing[at]), this.pointOf(missing[at], row)));
    const examples = wanted.map(({ recording, time, label, interval }) => {
      const { intensity, ranks, position } = this.known.get(keyOf({ recording, time }))!;
      return { recording, time, intensity, ranks, position, label, interval };
    });
    this.known = new Map(examples.map((example) => [keyOf(example), example]));
    return examples;
  }

  private timesIn(recording: number, interval: Interval, hop: number): number[] {
    const parts = clipped(this.catalogue.recordings[recording].recorded, interval).filter(
      ({ start, end }) => end > start,
    );
    const times: number[] = [];
    for (const { start, end } of parts)
      for (let step = Math.ceil(start / hop - 0.5); (step + 0.5) * hop < end; step++)
        times.push((step + 0.5) * hop);
    return times.length > 0 ? times : parts.slice(0, 1).map(middleOf);
  }

  private pointOf({ recording, time }: Moment, features: Float32Array): Point {
    const [intensity] = features;
    const ranks = this.embedding.rank(features);
    return { recording, time, intensity, ranks, position: this.embedding.project(ranks) };
  }
}
