import fc from 'fast-check';
import { loadModel } from 'imukit/runtime';
import { expect, test } from 'vitest';
import { encodeModel } from '../../dist/model/file.js';
import { untrainedModel } from '../support/models.js';
import { expectClose, noise } from '../support/numbers.js';

const model = await loadModel(encodeModel(untrainedModel('cnn', { channels: 2, hop: 16 })));
const joined = (results) => results.flatMap((one) => [...one.probabilities]);
const clock = (rows, rateHz, from = 0) =>
  Array.from({ length: rows }, (_, row) => from + row / rateHz);

/** Slow enough for every rate here, and changing, so that a shift in time shows. */
const motion = (times, hum = 0) =>
  Float32Array.from(
    times.flatMap((t) => [
      3 * Math.sin(5 * t + t * t) + hum * Math.sin(90 * Math.PI * t),
      t * Math.cos(3 * t),
    ]),
  );

function run(samples, times = undefined, options = {}, chunk = Infinity) {
  const stream = model.stream(options);
  const results = [];
  for (let row = 0; 2 * row < samples.length; row += chunk) {
    results.push(
      ...stream.push(samples.slice(2 * row, 2 * (row + chunk)), times?.slice(row, row + chunk)),
    );
  }
  return Object.assign([...results, ...stream.flush()], { repairs: stream.repairs });
}

const exact = run(motion(clock(200, 50)));

test('regular timestamps change nothing but the clock', () => {
  const results = run(motion(clock(200, 50)), clock(200, 50, 1.7e9));
  expectClose(joined(results), joined(exact), 1e-5);
  expect(results.map((one) => one.start)).toEqual(exact.map((one) => 1.7e9 + one.start));
});

test.each([25, 60, 100, 416])('samples at %i Hz give the results of samples at 50 Hz', (rateHz) => {
  const times = clock(4 * rateHz, rateHz);
  const stated = run(motion(times), undefined, { rateHz });
  expectClose(joined(stated), joined(exact), 2e-3);
  expectClose(joined(run(motion(times), times)), joined(stated), 1e-6);
  expect(() => expectClose(joined(run(motion(clock(200, rateHz)))), joined(exact), 2e-3)).toThrow();
});

test('a 45 Hz hum at 100 Hz does not reach the model as 5 Hz', () => {
  const times = clock(400, 100);
  const inner = (results) => joined(results.slice(1));
  expectClose(inner(run(motion(times, 5), times)), inner(exact), 2e-3);
  expect(() => expectClose(inner(run(motion(clock(200, 50), 5))), inner(exact), 2e-3)).toThrow();
});

test.each([
  ['jittered and rounded', (t, i, jitter) => Math.round(1000 * t + 4 * jitter) / 1000],
  ['in bursts', (t, i) => (i - 0.75 * (i % 4)) / 60],
])('timestamps that are %s give nearly the same results', (_, disturb) => {
  const jitter = noise(240).with(0, 0);
  const times = clock(240, 60).map((t, i) => disturb(t, i, jitter[i]));
  expectClose(joined(run(motion(times), times)), joined(exact), 1e-2);
});

test('a pause while the rate is measured does not change the rate', () => {
  const times = clock(400, 100).filter((t) => t < 0.1 || t > 0.25);
  const stated = run(motion(times), times, { rateHz: 100 });
  expect(joined(run(motion(times), times))).toEqual(joined(stated));
});

test.each([60, -30, 1e9])('after a jump of %d s, windows and smoothing start afresh', (jump) => {
  const [before, after] = [clock(300, 100), clock(150, 50, 3 + jump)];
  const samples = noise(900);
  const options = { smoothWindows: 3 };
  const results = run(samples, [...before, ...after], options);
  const apart = [
    ...run(samples.slice(0, 600), before, options),
    ...run(samples.slice(600), after, options),
  ];
  expect(apart).toHaveLength(12);
  expect([...results]).toEqual(apart);
  expect(results.repairs).toEqual({ gaps: 1, dropped: 0 });
});

test('repeated and late samples are left out and counted', () => {
  const times = clock(200, 50);
  const untidy = times.toSpliced(90, 0, times[89], times[85]);
  const results = run(motion(untidy).fill(77, 182, 184), untidy);
  expectClose(joined(results), joined(exact), 1e-6);
  expect(results.repairs).toEqual({ gaps: 0, dropped: 2 });
});

test.each([
  [10, 0, {}],
  [25, 0, {}],
  [25, 0.0002, {}],
  [50, 0, {}],
  [25, 0, { rateHz: 50 }],
])('packets of %i, stamped %d s apart within, lose nothing (%j)', (size, inner, options) => {
  const samples = noise(6000);
  const stamps = clock(3000, 50).map((t, i) => t - (i % size) * (0.02 - inner));
  const [results, even] = [run(samples, stamps, options, size), run(samples)];
  expectClose(joined(results), joined(even), 1e-5);
  expectClose(
    results.map(({ start }) => start),
    even.map(({ start }) => start),
    1e-9,
  );
  expect(results.repairs).toEqual({ gaps: 0, dropped: 0 });
});

test('a sensor at rest in packets repeats no sample', () => {
  const stamps = clock(200, 50).map((_, i) => Math.floor(i / 10) / 5);
  const results = run(new Float32Array(400), stamps);
  expect([results.length, results.repairs.dropped]).toEqual([exact.length, 0]);
});

test.each([{}, { rateHz: 50 }])('a hum is kept out once 50 Hz becomes 100 (%j)', (options) => {
  const [slow, fast] = [clock(200, 50, -4), clock(400, 100)];
  const after = (hum) =>
    run(Float32Array.of(...motion(slow), ...motion(fast, hum)), [...slow, ...fast], options, 7)
      .filter(({ end }) => end > 0.1)
      .slice(1, -1);
  expect(after(0).length).toBeGreaterThan(5);
  expectClose(joined(after(5)), joined(after(0)), 2e-3);
});

test('a window is given as soon as its last evenly stamped sample is there', () => {
  const times = clock(model.window, 50);
  expect(model.stream().push(motion(times), times)).toHaveLength(1);
});

test('any clock gives the same results in any chunks', () => {
  const step = fc.oneof(
    { arbitrary: fc.double({ min: 0, max: 0.04, noNaN: true }), weight: 100 },
    {
      arbitrary: fc.double({ min: 0.005, max: 0.03, noNaN: true }).map((t) => 0.035 - t),
      weight: 200,
    },
    { arbitrary: fc.constantFrom(-0.1, -5, 0.3, 2), weight: 2 },
  );
  let compared = 0;
  const property = fc.property(
    fc.array(step, { minLength: 300, maxLength: 400 }),
    fc.integer({ min: 1, max: 70 }),
    fc.constantFrom(undefined, 50, 80),
    (steps, chunk, rateHz) => {
      let now = 0;
      const times = steps.map((length) => (now += length));
      const samples = noise(2 * times.length);
      const whole = run(samples, times, { rateHz });
      compared += whole.length;
      expect(run(samples, times, { rateHz }, chunk)).toEqual(whole);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
  expect(compared).toBeGreaterThan(100);
});

test('timestamps in milliseconds, or of the wrong number, are refused', () => {
  expect(() => run(noise(200), clock(100, 0.05))).toThrow('Give times in seconds');
  expect(() => model.stream().push(noise(4), [0])).toThrow('one for each sample');
  expect(() => model.stream().push(noise(4), [0, NaN])).toThrow('times[1]');
});
