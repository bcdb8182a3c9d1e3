/** Scores a recipe on parts of the training side that it did not train on, and compares two fairly. */
import { groupBy } from '../../data/group-by.js';
import { holdOut } from '../../data/hold-out.js';
import type { Split } from '../../data/split.js';
import { labelledWindows, subjectAt, type WindowSet } from '../../data/window-set.js';
import { meanAndSpread } from '../../evaluate/spread.js';
import type { TrainingData } from '../../fit/context.js';
import type { Config } from '../config.js';

export type Fold = Pick<Split, 'train' | 'validation'>;

/** A quarter is enough people to tell recipes apart, and leaves enough to train on. */
const HELD_SHARE = 1 / 4;

/** With fewer labels than this, one held-out part is too small to judge by, so there are three. */
const FEW_LABELS = 300;

export function hasFewLabels({ labelled }: TrainingData): boolean {
  return labelled.starts.length < FEW_LABELS;
}

/** Under a label budget, only labels within it are used: those of validation subjects are not. */
export function foldsOf(
  split: Fold,
  data: TrainingData,
  { labelsPerClass, labelFraction, seed = 0 }: Config,
): Fold[] {
  const budgeted = labelsPerClass !== undefined || labelFraction !== undefined;
  if (split.validation.starts.length > 0 && !budgeted) return [split];
  return Array.from({ length: hasFewLabels(data) ? 3 : 1 }, (_, fold) => {
    const { kept, held } = holdOut(split.train, HELD_SHARE, 3, seed, 'search', fold);
    return { train: kept, validation: labelledWindows(held) };
  }).filter(
    ({ train, validation }) =>
      validation.starts.length > 0 && new Set(labelledWindows(train).labels).size > 1,
  );
}

/**
 * The accuracy on each subject's windows of each class. Mistakes come in runs, so these groups are
 * nearer to independent observations than windows are.
 */
export function groupAccuracies(windows: WindowSet, predicted: Int32Array): number[] {
  const { labels } = windows;
  const groups = groupBy(labels.keys(), (index) => `${labels[index]} ${subjectAt(windows, index)}`);
  return [...groups.values()].map(
    (group) => group.filter((index) => predicted[index] === labels[index]).length / group.length,
  );
}

/**
 * The margin is so many standard errors over the groups, and a point for what those do not show: each
 * trial is one short run from one seed. With less, the search ended on worse recipes than it was given.
 */
const MARGIN_ERRORS = 2.5;
const LEAST_MARGIN = 0.01;

/**
 * A change must win by the margin, or else picking the best of many would pick noise. One that is
 * `favoured`, since it nearly always helps, need only not lose by that much.
 */
export function wins(
  challenger: readonly number[],
  holder: readonly number[],
  favoured = false,
): boolean {
  const { mean, spread } = meanAndSpread(
    challenger.map((accuracy, group) => accuracy - holder[group]),
  );
  // One group shows nothing of the noise.
  if (challenger.length < 2) return favoured;
  const margin = LEAST_MARGIN + (MARGIN_ERRORS * spread) / Math.sqrt(challenger.length);
  return favoured ? mean >= -margin : mean > margin;
}
