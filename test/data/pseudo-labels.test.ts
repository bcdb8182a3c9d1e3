import { cutWindows } from 'imukit/io';
import { expect, test } from 'vitest';
import { labelsOverTime } from '../../dist/data/continuity.js';
import { surestLabels } from '../../dist/data/pseudo-labels.js';
import { noise } from '../support/numbers.js';

/** A recording of so many windows for each count. */
function windowsOf(counts: number[]) {
  const recordings = counts.map((count, index) => ({
    name: `${index}`,
    rateHz: 1,
    samples: noise(4 * count + 4),
  }));
  const channels = [{ name: 'a', sensor: 'other' }];
  const dataset = { channels, classes: ['x', 'y'], rateHz: 1, notices: [], recordings };
  return cutWindows(dataset, { window: 8, hop: 4 });
}

/** Logits that favour x by each margin, and y where it is negative. */
const favouring = (margins: number[]) => Float32Array.from(margins.flatMap((one) => [one, 0]));

test('each class keeps its surest runs, however unsure it is beside the others', () => {
  const logits = favouring([30, 1, 12, 12, -1, -1, -2, -2]);
  expect([...surestLabels(windowsOf([2, 2, 2, 2]), logits, 0.5)]).toEqual([
    0, 0, -1, -1, -1, -1, 1, 1,
  ]);
});

test('a run with a true label is kept whole, even against the model', () => {
  const set = windowsOf([3, 2]);
  set.labels[1] = 1;
  expect([...surestLabels(set, favouring([1, 1, 1, -9, -9]), 0.2)]).toEqual([1, 1, 1, -1, -1]);
});

test.each([1, 2, 3])('a larger share only adds labels, up to all of them (seed %i)', (seed) => {
  const set = windowsOf([9, 1, 14, 6, 1, 9]);
  const logits = noise(80, seed).map((x) => 20 * x);
  const [few, more, all] = [0.3, 0.7, 1].map((share) => surestLabels(set, logits, share));
  expect(all).toEqual(labelsOverTime(set, logits));
  expect(few.every((label, i) => label < 0 || label === more[i])).toBe(true);
  expect(more.every((label, i) => label < 0 || label === all[i])).toBe(true);
  expect([12, 13]).toContain(few.filter((label) => label >= 0).length);
});
