/** Scores of predicted classes against true ones. They agree with scikit-learn's. */
import { groupBy } from '../data/group-by.js';
import { InputError } from '../errors.js';

export interface ClassScore {
  name: string;
  /** Windows that truly are of this class. */
  windows: number;
  /** Each is 0 where it would be 0 / 0. */
  precision: number;
  recall: number;
  f1: number;
}

export interface Summary {
  /** Labelled windows, which are the ones scored. */
  windows: number;
  accuracy: number;
  /** The macro means take every class that is true or predicted at least once. */
  macroPrecision: number;
  macroRecall: number;
  macroF1: number;
}

export interface Score extends Summary {
  classes: ClassScore[];
  /** `confusion[true][predicted]`, in the order of `classes`. A window that was rejected is in no column. */
  confusion: number[][];
}

export interface SubjectScore extends Summary {
  subject: string;
}

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export const ratio = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

/** A prediction of no class. It is a miss for the true class, and a false alarm for none. */
export const REJECTED = -2;

/** Both lists hold indices into `classes`. A truth of -1 means no label, and is left out. */
export function scoreOf(
  truth: ArrayLike<number>,
  predicted: ArrayLike<number>,
  classes: readonly string[],
): Score {
  if (truth.length !== predicted.length) {
    throw new InputError(`There are ${truth.length} labels and ${predicted.length} predictions.`);
  }
  const confusion = classes.map(() => classes.map(() => 0));
  const truths = classes.map(() => 0);
  for (let i = 0; i < truth.length; i++) {
    if (truth[i] === -1) continue;
    truths[truth[i]]++;
    if (predicted[i] === REJECTED) continue;
    if (confusion[truth[i]]?.[predicted[i]] === undefined) {
      throw new InputError(`Window ${i} names a class that is not among the ${classes.length}.`);
    }
    confusion[truth[i]][predicted[i]]++;
  }
  const predictions = classes.map((_, index) => sum(confusion.map((row) => row[index])));
  const scores = classes.map((name, index): ClassScore => {
    const [right, windows] = [confusion[index][index], truths[index]];
    return {
      name,
      windows,
      precision: ratio(right, predictions[index]),
      recall: ratio(right, windows),
      f1: ratio(2 * right, windows + predictions[index]),
    };
  });
  const present = scores.filter((score, index) => score.windows + predictions[index] > 0);
  const macro = (key: 'precision' | 'recall' | 'f1'): number =>
    ratio(sum(present.map((score) => score[key])), present.length);
  const windows = sum(truths);
  return {
    windows,
    accuracy: ratio(sum(confusion.map((row, index) => row[index])), windows),
    macroPrecision: macro('precision'),
    macroRecall: macro('recall'),
    macroF1: macro('f1'),
    classes: scores,
    confusion,
  };
}

/** `subjects` names each window's subject. Those with a labelled window come in natural order. */
export function scoreBySubject(
  truth: ArrayLike<number>,
  predicted: ArrayLike<number>,
  classes: readonly string[],
  subjects: ArrayLike<string | undefined>,
): SubjectScore[] {
  const scored = Array.from(truth, (_, i) => i).filter(
    (i) => subjects[i] !== undefined && truth[i] !== -1,
  );
  const groups = groupBy(scored, (i) => subjects[i]!);
  return [...groups]
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .map(([subject, indices]) => {
      const pick = (values: ArrayLike<number>): number[] => indices.map((i) => values[i]);
      const score = scoreOf(pick(truth), pick(predicted), classes);
      const { windows, accuracy, macroPrecision, macroRecall, macroF1 } = score;
      return { subject, windows, accuracy, macroPrecision, macroRecall, macroF1 };
    });
}

/** The likeliest class of each row of `[windows, classCount]` probabilities or logits. */
export function likeliestClasses(scores: Float32Array, classCount: number): Int32Array {
  return Int32Array.from({ length: scores.length / classCount }, (_, window) => {
    const row = scores.subarray(window * classCount, (window + 1) * classCount);
    return row.reduce((best, value, index) => (value > row[best] ? index : best), 0);
  });
}
