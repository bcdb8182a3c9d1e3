import { cutForTest } from '../../dist/train/split.js';
import { prepareClassifier } from '../../dist/train/prepare.js';
import { readArguments } from '../../dist/train/start.js';

/** A run as far as its plan and its training data, with nothing fitted. */
export function prepared(dataset, options) {
  const cut = cutForTest(dataset, readArguments(dataset, options).plan);
  return prepareClassifier(cut, cut.plan);
}
