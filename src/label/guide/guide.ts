/** Learns from the labels so far, and answers what to label next, what a stretch is, and how good it is. */
import { setImmediate } from 'node:timers/promises';
import { groupsOf } from '../../data/group-by.js';
import { classesOf, type Labels, type Stretch, totalSeconds } from '../intervals.js';
import type { Assessment, Predictions, Suggestion } from '../protocol.js';
import type { Catalogue } from '../recordings/catalogue.js';
import { assess } from './assess.js';
import { chooseStretches, type Knowledge } from './choose.js';
import { fitClassifier, likeliest } from './model.js';
import { predictStretch } from './predict.js';
import { Space } from './space.js';

class Outdated extends Error {}

export class Guide {
  private readonly space: Space;
  private known: Knowledge;

  constructor(
    catalogue: Catalogue,
    private readonly seed: number,
  ) {
    this.space = new Space(catalogue, seed);
    this.known = { labels: catalogue.recordings.map(() => []), classes: [], examples: [] };
  }

  async learn(labels: Labels): Promise<void> {
    const classes = classesOf(labels);
    const examples = this.space.examplesOf(labels, classes);
    const taught = examples.filter(({ label }) => label >= 0);
    const canTell = taught.some(({ label }) => label !== taught[0].label);
    const classify = canTell ? await fitClassifier(taught, classes.length, this.seed) : undefined;
    this.known = { labels, classes, examples, classify };
  }

  suggest(count: number): Suggestion[] {
    return chooseStretches(this.space, this.known, count, this.seed).map((stretch) => {
      const parts = this.predict(stretch).intervals;
      const byClass = groupsOf(parts, ({ label }) => label);
      const longest = byClass.at(likeliest(byClass.map(totalSeconds)));
      return { ...stretch, guess: longest?.[0].label ?? null, parts };
    });
  }

  predict(stretch: Stretch): Predictions {
    const { classify, classes } = this.known;
    if (!classify) return { intervals: [], coarse: false };
    return predictStretch(this.space, classify, classes, stretch);
  }

  /** Gives way between folds, and gives nothing if other labels were learnt meanwhile. */
  async assess(): Promise<Assessment | undefined> {
    const { known } = this;
    try {
      return await assess(known, this.space.catalogue.recordings, this.seed, async () => {
        await setImmediate();
        if (this.known !== known) throw new Outdated();
      });
    } catch (error) {
      if (error instanceof Outdated) return undefined;
      throw error;
    }
  }
}
