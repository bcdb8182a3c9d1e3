import { gatherWindows, labelWindows, peakStarts, slidingStarts } from 'imukit';
import { expect, test } from 'vitest';
import { triad } from '../support/signals.js';

test('windows lie whole within their stretch', () => {
  expect([...slidingStarts({ from: 10, to: 21, length: 4, hop: 3 })]).toEqual([10, 13, 16]);
  expect([...slidingStarts({ to: 3, length: 4, hop: 1 })]).toEqual([]);
  expect(() => slidingStarts({ to: 9, length: 4, hop: 0 })).toThrow(/hop/);
});

test.each([
  ['majority', [0, 0, 1, 1, -1]],
  ['last', [0, 1, 1, 1, 2]],
  ['pure', [0, -1, -1, 1, -1]],
])('the %s rule', (rule, wanted) => {
  const rows = [0, 0, 0, 0, 1, 1, 1, 1, -1, -1, -1, 2];
  expect([...labelWindows(rows, [0, 1, 2, 4, 8], 4, rule)]).toEqual(wanted);
});

test('windows are gathered by index, and one outside the samples is refused', () => {
  const samples = new Float32Array(15).map((_, i) => i);
  const source = {
    samples,
    channels: triad('acc'),
    rateHz: 50,
    length: 2,
    starts: Uint32Array.of(0, 3, 4),
  };
  expect([...gatherWindows(source, [1]).data]).toEqual([9, 10, 11, 12, 13, 14]);
  expect(() => gatherWindows(source)).toThrow(/starts\[2\]/);
});

test('a window is centred on each impact, once, and moved inward at an end', () => {
  const samples = new Float32Array(200 * 6);
  // A bounce follows the second impact, the third saturates, and row 150 is below the threshold.
  const heights = { 2: 30, 60: -40, 65: 25, 110: 20, 111: 20, 150: 12, 198: 30 };
  for (const [row, height] of Object.entries(heights)) samples[6 * Number(row) + 4] = height;
  samples[6 * 30] = 99;
  const channels = [...triad('gyro'), ...triad('acc')];
  expect([...peakStarts({ samples, channels }, { length: 20 })]).toEqual([0, 50, 100, 180]);
});
