/** What a method gives the training loop: stages, each with its views of the data and its loss. */
import type { Scalar, Variable } from '@tensorflow/tfjs-core';
import type { Transform } from '../augment/transform.js';
import type { WindowSet } from '../data/window-set.js';
import type { Length, Recipe } from '../plan/length.js';
import type { Batch } from '../signal/batch.js';
import type { Training } from './network.js';
import type { Check } from './progress.js';

export interface Feed {
  windows: WindowSet;
  /** One batch a step for each, of the same windows. `undefined` is the windows as they are. */
  views: readonly (Transform | undefined)[];
  /** Whether the batches carry labels. */
  labelled: boolean;
  /** An epoch's windows, in place of a shuffle. The feeds of a stage are given one seed, so they can keep in step. */
  order?: (seed: number, epoch: number) => Uint32Array;
}

export interface Stage {
  name: string;
  recipe: Recipe;
  length: Length;
  /** What the optimiser moves. */
  weights: Variable[];
  /** What it alone moves in the first steps, up to a third of them, on a schedule of their own. */
  probe?: { weights: Variable[]; steps: number; learningRate: number };
  /** An epoch is one pass over the first. The others go round at their own pace. */
  feeds: Feed[];
  /**
   * For windows that depend on earlier stages: gives the feeds to read in place of `feeds`, which still
   * set the number of steps. It runs again on resuming.
   */
  prepare?(): Promise<Feed[]>;
  /** Takes the views of each feed. */
  loss(feeds: Batch[][], training: Training): Scalar;
  afterStep?(): void;
  /** Gives nothing where there are no validation windows. */
  check(): Promise<Check | undefined>;
}
