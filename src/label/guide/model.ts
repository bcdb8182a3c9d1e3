/** The quick model: the project's forest, on labelled moments. */
import { fitForest } from '../../classical/forest.js';
import { Solver } from '../../classical/solver.js';
import type { Interval } from '../intervals.js';
import { networkOn } from './embedding.js';
import type { Moment } from './features.js';

export interface Point extends Moment {
  /** How far its samples swing. */
  readonly intensity: number;
  /** Its ranked features. */
  readonly ranks: Float32Array;
  /** Where it lies among the principal components. */
  readonly position: Float32Array;
}

export interface Example extends Point {
  /** An index into the classes. */
  readonly label: number;
  readonly interval: Interval;
}

/** Gives each class's probability. */
export type Classifier = (ranks: Float32Array) => Float32Array;

const FOREST = { trees: 96, splits: 400, balance: 0.5, floor: 1e-6 };
/** Votes are divided by this power of a class's examples. Trees alone never name a class that has very few. */
const RARITY_GAIN = 0.25;

export async function fitClassifier(
  examples: readonly Example[],
  classes: number,
  seed: number,
): Promise<Classifier> {
  const features = examples[0].ranks.length;
  const rows = examples.map(({ ranks, label }) => ({ features: ranks, label, weight: 1, copy: 0 }));
  const forest = await Solver.use({ threads: 1 }, (solver) =>
    fitForest(solver, rows, { ...FOREST, classes, features, seed }),
  );
  const network = networkOn(features, forest);
  const counts = new Float32Array(classes);
  for (const { label } of examples) counts[label]++;
  const gains = counts.map((count) => count && count ** -RARITY_GAIN);
  return (ranks) => {
    const votes = network.run(ranks);
    const shares = new Float32Array(classes);
    let total = 0;
    for (let c = 0; c < classes; c++) total += shares[c] = Math.exp(votes[c]) * gains[c];
    for (let c = 0; c < classes; c++) shares[c] /= total;
    return shares;
  };
}

export function likeliest(scores: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < scores.length; i++) if (scores[i] > scores[best]) best = i;
  return best;
}
