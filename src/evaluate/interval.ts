/** How far a score might move with other people in the test. */
import { percent } from '../data/words.js';
import { scoreBySubject, scoreOf, type Score, type SubjectScore } from './score.js';
import { meanAndSpread } from './spread.js';

/** 95% intervals, each `[low, high]`. */
export interface Intervals {
  accuracy: [number, number];
  macroF1: [number, number];
}

export interface SideScore extends Score {
  bySubject: SubjectScore[];
  /** Over subjects, where there are two or more. */
  interval?: Intervals;
}

/** Student's t at 97.5%, for 1 to 4 degrees of freedom. Beyond those, a series is within 0.01 of it. */
const FIRST_QUANTILES = [12.706, 4.303, 3.182, 2.776];

function quantile(freedom: number): number {
  return (
    FIRST_QUANTILES[freedom - 1] ??
    1.96 + 2.372 / freedom + 2.823 / freedom ** 2 + 2.556 / freedom ** 3
  );
}

/**
 * By the jackknife: the score is taken again without each subject in turn. People differ far more than
 * windows do, so an interval over windows would be much too narrow. Nothing for fewer than two subjects.
 */
export function intervalsOverSubjects(
  truth: Int32Array,
  predicted: Int32Array,
  classes: readonly string[],
  subjects: readonly (string | undefined)[],
): Intervals | undefined {
  const names = [
    ...new Set(subjects.filter((subject, i) => subject !== undefined && truth[i] >= 0)),
  ];
  if (names.length < 2) return undefined;
  const whole = scoreOf(truth, predicted, classes);
  const without = names.map((name) =>
    scoreOf(
      truth.map((label, i) => (subjects[i] === name ? -1 : label)),
      predicted,
      classes,
    ),
  );
  const interval = (measure: keyof Intervals): [number, number] => {
    const { spread } = meanAndSpread(without.map((score) => score[measure]));
    const reach =
      (quantile(names.length - 1) * spread * (names.length - 1)) / Math.sqrt(names.length);
    return [Math.max(0, whole[measure] - reach), Math.min(1, whole[measure] + reach)];
  };
  return { accuracy: interval('accuracy'), macroF1: interval('macroF1') };
}

export function scoreOverSubjects(...windows: Parameters<typeof intervalsOverSubjects>): SideScore {
  const [truth, predicted, classes] = windows;
  const interval = intervalsOverSubjects(...windows);
  return {
    ...scoreOf(truth, predicted, classes),
    bySubject: scoreBySubject(...windows),
    ...(interval && { interval }),
  };
}

export function intervalText({ accuracy, macroF1 }: Intervals): string {
  const range = (ends: readonly number[]): string => ends.map((end) => percent(end)).join(' to ');
  return `95% intervals over subjects: accuracy ${range(accuracy)}, macro F1 ${range(macroF1)}.`;
}
