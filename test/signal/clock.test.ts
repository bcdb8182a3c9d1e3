import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SampleClock } from '../../dist/signal/clock.js';
import { noise } from '../support/numbers.js';

const even = (rows, rateHz, from = 0) => Array.from({ length: rows }, (_, i) => from + i / rateHz);
const CHANCE = noise(8000).map(Math.abs);

/** Stamps as a receiver gives them: each packet after its last sample, and up to `delay` later. */
function arrivals(times, size, delay = 0, inner = 0) {
  let stamp = -Infinity;
  return times.map((_, i) => {
    const sent = times[Math.min(i - (i % size) + size, times.length) - 1];
    const chance = Math.min(1, CHANCE[i]);
    return (stamp = i % size ? stamp + inner * chance : Math.max(stamp, sent + delay * chance));
  });
}

function timed(stamps, { live = false, chunk = Infinity } = {}) {
  const [times, rates] = [[], []];
  const section = (some, rateHz) => {
    if (rates.at(-1)?.rateHz !== rateHz) rates.push({ rateHz, row: times.length });
    for (const time of some) times.push(time);
  };
  const clock = new SampleClock(section, { live, fallbackHz: 50 });
  for (let from = 0; from < stamps.length; from += chunk)
    clock.push(Float64Array.from(stamps.slice(from, from + chunk)));
  clock.end(new Float64Array(0));
  return { times, rates, spread: clock.spread };
}

const gapsOf = (times) => times.flatMap((time, row) => (time - times[row - 1] > 0.25 ? [row] : []));
const [at50, at100] = [even(2000, 50), even(4000, 100)];
const paused = [...even(1000, 50), ...even(1000, 50, 100)];
const lossy = (values) => values.filter((_, i) => Math.floor(i / 25) % 17 !== 9);
const offBeat = [...even(1000, 50.3, 0.4), ...even(1000, 50.3, 60.7)];
const stalled = (time) => (time > 10 && time < 13 ? 13 - (13 - time) / 200 : time);
const cutOff = at50.filter((time) => time < 10 || time > 12);

test.for([
  ['packets that share a stamp', at50, arrivals(at50, 10), 50, 1e-9],
  ['packets with jitter', at100, arrivals(at100, 25, 0.08, 0.001), 100, 0.09],
  ['lines from a serial port', at50, arrivals(at50, 25, 0, 0.004), 50, 1e-6],
  ['batches of five seconds', at100, arrivals(at100, 500, 0.1, 0.0001), 100, 0.11],
  ['a gap between packets', paused, arrivals(paused, 10, 0.03), 50, 0.04],
  ['lost packets', lossy(at50), lossy(arrivals(at50, 25, 0.02)), 50, 0.03],
  ['whole seconds, around a gap', offBeat, offBeat.map(Math.floor), 50, 0.03],
  ['a clock of 64 ticks a second', at100, at100.map((t) => Math.floor(64 * t) / 64), 100, 0.016],
  ['a stall that is caught up', at50, at50.map(stalled), 50, 1e-6],
  ['a stall longer than the buffer', cutOff, cutOff.map(stalled), 50, 1e-6],
])('%s: every sample is near its true time', ([, truth, stamps, rateHz, tolerance]) => {
  const { times, rates } = timed(stamps);
  const errors = times.map((time, row) => time - truth[row]);
  expect([times.length, gapsOf(times)]).toEqual([truth.length, gapsOf(truth)]);
  // A constant delay cannot be known.
  expect(Math.max(...errors) - Math.min(...errors)).toBeLessThan(tolerance);
  expect(rates).toEqual([{ rateHz, row: 0 }]);
  expect(gapsOf(timed(stamps, { live: true }).times)).toEqual(gapsOf(truth));
});

test.for([
  ['jitter', at50.map((time, i) => time + 0.008 * Math.sin(i * i))],
  ['lost samples', at100.filter((_, i) => CHANCE[i] > 0.05)],
  ['a second of every ten', [0, 10, 20, 30].flatMap((from) => even(100, 100, from))],
  ['ten times the rate', [...even(500, 50), ...even(3000, 500, 10)]],
])('%s is no burst, and keeps its stamps', ([, stamps]) => {
  expect(timed(stamps)).toMatchObject({ times: stamps, spread: 0 });
});

test.for([
  [50, 100, 1],
  [100, 25, 1],
  [100, 2, 1],
  [50, 100, 10],
  [100, 25, 10],
])('a change from %i to %i Hz in packets of %i is found where it happens', ([from, to, size]) => {
  const stamps = arrivals([...even(1000, from), ...even(1000, to, 1000 / from)], size);
  for (const live of [false, true]) {
    const { rates } = timed(stamps, { live });
    expect(rates).toHaveLength(2);
    expect(Math.abs(rates[1].rateHz / to - 1)).toBeLessThan(0.1);
    expect(Math.abs(rates[1].row - 1000)).toBeLessThanOrEqual(size);
  }
});

test('any stamps give one rising time each, the same in any chunks', () => {
  const part = fc.record({
    rows: fc.integer({ min: 1, max: 400 }),
    rateHz: fc.constantFrom(3, 25, 50, 100, 1000),
    size: fc.constantFrom(1, 1, 2, 10, 60),
    delay: fc.constantFrom(0, 0.01, 0.3),
    inner: fc.constantFrom(0, 0.001),
    pause: fc.constantFrom(0, 0.1, 0.4, 50),
  });
  const parts = fc.array(part, { minLength: 1, maxLength: 6 });
  const chunks = fc.integer({ min: 1, max: 90 });
  const origins = fc.constantFrom(0, 1.7e9);
  const property = fc.property(parts, chunks, fc.boolean(), origins, (all, chunk, live, origin) => {
    const stamps = [origin];
    for (const { rows, rateHz, size, delay, inner, pause } of all)
      stamps.push(...arrivals(even(rows, rateHz, stamps.at(-1) + pause), size, delay, inner));
    const whole = timed(stamps, { live });
    expect(whole.times).toHaveLength(stamps.length);
    expect(whole.times.findIndex((time, i) => !(time > (whole.times[i - 1] ?? -1e9)))).toBe(-1);
    expect(JSON.stringify(timed(stamps, { live, chunk }))).toBe(JSON.stringify(whole));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
