/** Sentences about scores that the terminal and the reports share. */
import { percent } from '../data/words.js';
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
