import { expect, test } from 'vitest';
import { intervalsOverSubjects } from '../../dist/evaluate/interval.js';
import { expectClose } from '../support/numbers.js';

function intervalOf(rightOfTen: number[]) {
  const predicted = rightOfTen.flatMap((right) =>
    Array.from({ length: 10 }, (_, i) => Number(i >= right)),
  );
  const subjects = predicted.map((_, i) => String(Math.floor(i / 10)));
  return intervalsOverSubjects(
    new Int32Array(predicted.length),
    Int32Array.from(predicted),
    ['a', 'b'],
    subjects,
  );
}

// With equal numbers of windows the jackknife is Student's interval of the subjects' accuracies:
// scipy.stats.t.interval(0.95, len(x) - 1, mean(x), scipy.stats.sem(x)).
test.each([
  [
    [5, 6, 4],
    [0.25159, 0.74841],
  ],
  [
    [5, 6, 4, 7, 8, 3, 9],
    [0.40021, 0.79979],
  ],
])("the interval for %j of ten is SciPy's", (rights, wanted) => {
  expectClose(intervalOf(rights).accuracy, wanted, 1e-3);
});

test('it stays within 0 and 1, and one subject gives none', () => {
  expect([intervalOf([10, 2]).accuracy, intervalOf([7])]).toEqual([[0, 1], undefined]);
});
