import { expect, test } from 'vitest';
import { FaultFinder } from '../../dist/data/faults.js';
import { evenTimes, sliceRows } from '../../dist/data/rows.js';
import { triad } from '../../dist/data/units.js';
import { noise } from '../support/numbers.js';
import { G, signal } from '../support/recordings.js';

const RATE_HZ = 25;
const HISS = noise(9973);

/** `change(values, t, hiss)` gives a row in place of an ordinary one. */
function find(seconds, change, { chunk = Infinity, device = undefined } = {}) {
  const times = evenTimes(seconds * RATE_HZ, RATE_HZ);
  const samples = new Float32Array(6 * times.length);
  times.forEach((t, row) => {
    const hiss = (c) => 0.03 * HISS[(6 * row + c) % HISS.length];
    const values = signal(t).map((value, c) => value + hiss(c));
    samples.set(change(values, t, hiss), 6 * row);
  });
  const finder = new FaultFinder([...triad('acc'), ...triad('gyro')]);
  const recording = { name: 'a.csv', device };
  for (let from = 0; from < times.length; from += chunk) {
    const rows = sliceRows({ times, samples }, from, from + chunk);
    finder.push({ ...rows, recording, rateHz: RATE_HZ });
  }
  finder.end();
  const found = finder.faults.map(({ kind, sensor, start, end }) => [kind, sensor, start, end]);
  return { found, messages: finder.notices.map(({ message }) => message) };
}

const during = (from, to, change) => (values, t, hiss) =>
  t >= from && t < to ? change(values, t, hiss) : values;
const resting = (values, _, hiss) => values.map((__, c) => (c === 2 ? G : 0) + hiss(c));
const cutAt = (limit) => (values, t) =>
  values.with(0, Math.max(-limit, Math.min(limit, 1.6 * limit * Math.sin(9 * t))));

test.for([
  ['a frozen sensor', (values) => [1, 2, 9, ...values.slice(3)], [['stuck', 'acc', 20, 40]]],
  ['a frozen axis', (values) => values.with(4, 0.2), [['stuck', 'gyro', 20, 40]]],
  ['a range of 2 g', cutAt(2 * G), [['clipped', 'acc', 20, 40]]],
  ['an unusual range', cutAt(27), [['clipped', 'acc', 20, 40]]],
  ['strong movement', (values) => values.map((value) => 9 * value), []],
  ['a short rest', resting, []],
  ['a gyroscope that rounds rest to 0', (...row) => resting(...row).fill(0, 3), []],
])('%s, in any chunks', ([, change, expected]) => {
  for (const chunk of [Infinity, 37])
    expect(find(60, during(20, 40, change), { chunk }).found).toEqual(expected);
});

test('one sample at the range that the device states is clipped', () => {
  const knock = during(20, 20.03, (values) => values.with(1, -8 * G));
  expect(find(60, knock).found).toEqual([]);
  const device = { range: { acc: 8 * G } };
  expect(find(60, knock, { device }).found).toEqual([['clipped', 'acc', 20, 21]]);
});

test('half an hour of stillness is unworn, unless the wearer turns over', () => {
  const { found, messages } = find(2100, during(60, 2040, resting));
  expect(found).toEqual([['unworn', 'acc', 60, 2040]]);
  expect(messages).toEqual([
    expect.stringContaining('a.csv: acc seems unworn for 33 min, from 60 s'),
  ]);
  const turning = (values, t, hiss) =>
    resting(values, t, hiss).with(0, hiss(0) + (t < 1000 ? 0 : 3));
  expect(find(2100, during(60, 2040, turning)).found).toEqual([]);
});
