import { cutWindows } from 'imukit/io';
import { expect, test } from 'vitest';
import { follows } from '../../dist/data/continuity.js';
import { labelsOverTime } from '../../dist/legacy/confident-labels.js';
import { noise } from '../support/numbers.js';

const channels = [{ name: 'a', sensor: 'other' }];

function windowsOf(recordings: Float32Array[], preset?) {
  const dataset = { channels, classes: ['x', 'y', 'z'], rateHz: 1, notices: [], preset };
  const named = recordings.map((samples, index) => ({ name: `${index}`, rateHz: 1, samples }));
  return cutWindows({ ...dataset, recordings: named }, { window: 8, hop: 4 });
}

const links = (set) => [...set.starts.keys()].map((index) => Number(follows(set, index))).join('');

test('windows follow each other within a recording, and ready-cut ones where they overlap', () => {
  expect(links(windowsOf([noise(16), noise(12)]))).toBe('01101');
  const [moving, still] = [noise(40), new Float32Array(8)];
  const cut = [0, 4, 8, 20, 24].map((start) => moving.slice(start, start + 8));
  expect(links(windowsOf([...cut, still, still], { name: 'cut', precut: true }))).toBe('0110100');
});

test.each([1, 2, 3, 4, 5])('the labels are those of summing over every path (seed %i)', (seed) => {
  const set = windowsOf([noise(20), noise(16)]);
  set.labels[1] = seed % 3;
  const logits = noise(7 * 3, seed).map((x) => 12 * x);
  const [change, weight] = [4 / 60, 4 / 16];
  const totals = Array.from({ length: 7 }, () => [0, 0, 0]);
  for (let code = 0; code < 3 ** 7; code++) {
    const path = totals.map((_, window) => Math.floor(code / 3 ** window) % 3);
    const chance = path.reduce((product, state, window) => {
      const seen =
        window === 1 ? Number(state === seed % 3) : Math.exp(weight * logits[3 * window + state]);
      const step =
        window === 0 || window === 4
          ? 1
          : change / 3 + (state === path[window - 1] ? 1 - change : 0);
      return product * seen * step;
    }, 1);
    path.forEach((state, window) => (totals[window][state] += chance));
  }
  expect([...labelsOverTime(set, logits)]).toEqual(
    totals.map((row) => row.indexOf(Math.max(...row))),
  );
});
