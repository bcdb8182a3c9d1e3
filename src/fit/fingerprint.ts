/** A short stand-in for a run's data and options, so that a checkpoint resumes only its own run. */
import { checksumOf } from '../model/checksum.js';
import type { Plan } from '../plan/plan.js';
import { tensorsOf } from './checkpoint.js';
import type { TrainingData } from './context.js';
import type { Weights } from './network.js';

/** For `JSON.stringify`, so that the order of options makes no difference. */
export function sortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The scaling stands for the samples, since it is a sum over every one of them. */
export function fingerprintOf(
  data: TrainingData,
  { identity }: Plan,
  start: Weights = new Map(),
): string {
  const sets = [data.labelled, data.unlabelled, data.validation, data.pretraining.train];
  const windows = sets.map(({ length, classes, labels, times }) => [
    length,
    classes,
    [...labels],
    [...times],
  ]);
  return checksumOf({
    tensors: tensorsOf(start),
    metadata: { run: JSON.stringify([identity, data.scaling, windows], sortedKeys) },
  });
}
