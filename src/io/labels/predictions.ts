/** Knows the output of `predict`, which looks like a list of labels and must not be taken for the truth. */
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { headOf } from '../files/source.js';

export const PREDICTION_COLUMNS = ['start', 'end', 'label', 'confidence'];

/** More than the opening of either form of the file. */
const OPENING_BYTES = 64;

export function isPredictionHeader(names: readonly string[] = []): boolean {
  return PREDICTION_COLUMNS.every((name, index) => names[index] === name);
}

export async function holdsPredictions(path: string): Promise<boolean> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  const text = String(await headOf({ open: () => createReadStream(path, { end: OPENING_BYTES }) }));
  return (
    isPredictionHeader(text.split(/[,\n]/)) ||
    /^\{\s+"(predictions|segments|events)": \[\s+(\{"start":|\],\s+"recordings":)/.test(text)
  );
}
