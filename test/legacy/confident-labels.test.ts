import { cutWindows } from 'imukit/io';
import { expect, test } from 'vitest';
import { confidentLabels, labelsOverTime } from '../../dist/legacy/confident-labels.js';
import { noise } from '../support/numbers.js';

/** A recording of so many windows for each count. */
function windowsOf(counts: number[], subjects: string[] = []) {
  const recordings = counts.map((count, index) => ({
    name: `${index}`,
    subject: subjects[index],
    rateHz: 1,
    samples: noise(4 * count + 4),
  }));
  const channels = [{ name: 'a', sensor: 'other' }];
  const dataset = { channels, classes: ['x', 'y'], rateHz: 1, notices: [], recordings };
  return cutWindows(dataset, { window: 8, hop: 4 });
}

/** Logits that favour x by each margin, and y where it is negative. */
const favouring = (margins: number[]) => Float32Array.from(margins.flatMap((one) => [one, 0]));

test('each class keeps its most confident runs, however unsure it is beside the others', () => {
  const logits = favouring([30, 1, 12, 12, -1, -1, -2, -2]);
  expect([...confidentLabels(windowsOf([2, 2, 2, 2]), logits, 0.45)]).toEqual([
    0, 0, -1, -1, -1, -1, 1, 1,
  ]);
});

test('a subject who is given one class far more than the others keeps only the most confident of it', () => {
  const set = windowsOf([4, 4, 4, 4], ['ann', 'ann', 'bob', 'bob']);
  const logits = favouring([9, -9, 9, 3].flatMap((margin) => Array(4).fill(margin)));
  // x has three quarters of all windows, so bob's quota is 7 of his 8, and ann's for y is 3.
  expect([...confidentLabels(set, logits, 1)].join('')).toBe('0000-11110000-1000');
});

test('a run with a true label is kept whole, even against the model', () => {
  const set = windowsOf([3, 2]);
  set.labels[1] = 1;
  expect([...confidentLabels(set, favouring([1, 1, 1, -9, -9]), 0.2)]).toEqual([1, 1, 1, -1, -1]);
});

test.each([1, 2, 3])('a larger share only adds labels, up to all of them (seed %i)', (seed) => {
  const set = windowsOf([9, 1, 14, 6, 1, 9]);
  const logits = noise(80, seed).map((x) => 20 * x);
  const [few, more, all] = [0.3, 0.7, 1].map((share) => confidentLabels(set, logits, share));
  expect(all).toEqual(labelsOverTime(set, logits));
  expect(few.every((label, i) => label < 0 || label === more[i])).toBe(true);
  expect(more.every((label, i) => label < 0 || label === all[i])).toBe(true);
  expect([14, 15]).toContain(few.filter((label) => label >= 0).length);
});
