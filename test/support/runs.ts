import { writeFileSync } from 'node:fs';
import { simulateDataset } from 'imukit';
import { decodeModel } from '../../dist/model/file.js';

export const SMALL_DATA = simulateDataset({ subjects: 6, seconds: 12 });

/** A network and windows so small that a step takes about a millisecond. */
export const SMALL_RUN = {
  backend: 'wasm',
  threads: 1,
  workers: 0,
  window: 64,
  batchSize: 32,
  testSubjects: ['6'],
  validationSubjects: ['5'],
  modelOptions: { filters: [16, 16] },
  // The score takes time to fit, and most tests have no use for it.
  novelty: false,
};

export const SMALL_FLAGS = [
  ...['--backend', 'wasm', '--window', '64', '--batch-size', '32', '--test-subjects', '6'],
  ...['--model-option', 'filters=16,16', '--threads', '1', '--workers', '0', '--no-novelty'],
];

/** Every weight of a model file, as plain arrays by name. */
export function weightsIn(model: Uint8Array) {
  return Object.fromEntries(
    [...decodeModel(model).weights].map(([name, values]) => [name, [...values]]),
  );
}

/** Writes a data set as the clean table. */
export function writeTable(path: string, { channels, classes, recordings } = SMALL_DATA) {
  const width = channels.length;
  const rows = recordings.flatMap(({ samples, labels, subject, rateHz }) =>
    Array.from(labels, (label, row) => [
      row / rateHz,
      ...samples.subarray(row * width, (row + 1) * width),
      classes[label],
      subject,
    ]),
  );
  const header = ['time', ...channels.map(({ name }) => name), 'label', 'subject'];
  writeFileSync(path, `${[header, ...rows].join('\n')}\n`);
  return path;
}
