/** Sentences about scores that the terminal and the reports share. */
import { percent } from '../data/words.js';
import type { ClassScore, SubjectScore } from '../evaluate/score.js';
import type { Baseline } from '../train/metrics.js';

export const REFITTED =
  'After the validation subjects were scored, the ridge regression and the trees learned from them too.';

export function baselineText({ model, accuracy, macroF1 }: Baseline): string {
  return `The ${model} on the same split: accuracy ${percent(accuracy)}, macro F1 ${percent(macroF1)}.`;
}

/** In points. */
export function gainText(gain: number, error?: number): string {
  const points = (share: number): string => (100 * Math.abs(share)).toFixed(1);
  return `${gain < 0 ? '−' : '+'}${points(gain)}${error === undefined ? '' : ` ± ${points(error)}`}`;
}

export function withSpread(mean: number, spread: number | undefined): string {
  return percent(mean) + (spread === undefined ? '' : ` ± ${(100 * spread).toFixed(1)}`);
}

export const CLASS_HEAD = ['class', 'windows', 'precision', 'recall', 'F1'];
export const SUBJECT_HEAD = ['subject', 'windows', 'accuracy', 'macro F1'];

export function classCells({ name, windows, precision, recall, f1 }: ClassScore): string[] {
  const shares = [precision, recall, f1].map((share) => (windows > 0 ? percent(share) : '-'));
  return [name, String(windows), ...shares];
}

export type SubjectRow = Pick<SubjectScore, 'subject' | 'windows' | 'accuracy' | 'macroF1'>;

export function subjectCells({ subject, windows, accuracy, macroF1 }: SubjectRow): string[] {
  return [subject, String(windows), percent(accuracy), percent(macroF1)];
}
