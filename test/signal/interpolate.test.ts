import fc from 'fast-check';
import { changeRate, interpolate, regrid } from 'imukit';
import { expect, test } from 'vitest';
import { RateChanger } from '../../dist/signal/rate-changer.js';
import { Regridder } from '../../dist/signal/regridder.js';
import { expectClose, noise } from '../support/numbers.js';
import { inChunks, single } from '../support/signals.js';
import scipy from './vectors/scipy.json';

const tone = (hertz, rateHz, rows) =>
  Array.from({ length: rows }, (_, t) => Math.sin((2 * Math.PI * hertz * t) / rateHz));
const chunks = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 });

test.each(['linear', 'lagrange', 'cubic'])('%s regridding matches SciPy', (interpolation) => {
  const { data, rateHz } = regrid(single(scipy.x.slice(0, 20)), scipy.times, {
    rateHz: 70,
    interpolation,
  });
  expectClose(data, scipy.regridded[interpolation], 1e-6);
  expect(rateHz).toBe(70);
});

test('the regridder matches NumPy in any chunks', () => {
  const property = fc.property(chunks, (sizes) => {
    const regridder = new Regridder(1, 70);
    const push = (from, to) => regridder.push(scipy.x.slice(from, to), scipy.times.slice(from, to));
    expectClose(inChunks(20, sizes, push), scipy.regridded.linear, 1e-6);
  });
  fc.assert(property, { seed: 1 });
});

test('times that do not rise, or leap by years, are refused', () => {
  expect(() => new Regridder(1, 50).push([1, 2], [5, 5])).toThrow(/times\[1\]/);
  expect(() => new Regridder(1, 50).push([1, 2], [0, 1e9])).toThrow(/gaps/);
  expect(() => regrid(single([1, 2]), [0, 1e9], { rateHz: 50 })).toThrow(/working memory/);
});

test('positions beyond the ends hold the ends, and labels take the nearest row', () => {
  const batch = { ...single([0, 3, 6, 9]), sampleLabels: Int32Array.of(0, 1, 2, 3) };
  const { data, sampleLabels } = interpolate(batch, [-5, 1 / 3, 5 / 3, 70]);
  expectClose(data, [0, 1, 5, 9]);
  expect([...sampleLabels]).toEqual([0, 0, 2, 3]);
});

test.each([50, 25])('a 45 Hz tone at 100 Hz does not appear at %i Hz', (rateHz) => {
  const { data } = changeRate(single(tone(45, 100, 1000), 100), { rateHz });
  expect(Math.max(...data.slice(20, -20).map(Math.abs))).toBeLessThan(5e-4);
});

test.each([
  [100, 20],
  [100, 30],
  [20, 50],
  [50.3, 50],
  [97.7, 50],
  [50, 50],
])(
  'from %d Hz to %d Hz a 3 Hz tone keeps its height and phase, and a 45 Hz one is gone',
  (fromHz, rateHz) => {
    const high = tone(fromHz > 90 ? 45 : 0, fromHz, 9000);
    const { data } = changeRate(
      single(
        tone(3, fromHz, 9000).map((v, t) => v + high[t]),
        fromHz,
      ),
      { rateHz },
    );
    expect(data.length).toBe(Math.floor((8999 * rateHz) / fromHz) + 1);
    expectClose(data.slice(45, -45), tone(3, rateHz, data.length).slice(45, -45), 1e-3);
  },
);

test('a rate changer gives the same bytes in any chunks', () => {
  const rate = fc.double({ min: 10, max: 200, noNaN: true });
  const property = fc.property(chunks, rate, rate, (sizes, fromHz, rateHz) => {
    const data = noise(200 * 2);
    const changer = new RateChanger(2, fromHz, rateHz);
    const whole = [...changer.push(data), ...changer.flush()];
    const pushed = inChunks(200, sizes, (from, to) =>
      changer.push(data.subarray(2 * from, 2 * to)),
    );
    expectClose([...pushed, ...changer.flush()], whole, 0);
    expectClose(changeRate({ data, shape: [1, 200, 2], rateHz: fromHz }, { rateHz }).data, whole);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
