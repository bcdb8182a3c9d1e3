import fc from 'fast-check';
import * as imukit from 'imukit';
import { expect, test } from 'vitest';
import { expectClose, noise } from '../support/numbers.js';
import { inChunks, noiseBatch, single, triad } from '../support/signals.js';
import scipy from './vectors/scipy.json';

const { CausalFilter, lowpass, median, separateGravity, splitBands } = imukit;
const signal = single(scipy.x);
const thinned = (values) => values.filter((_, i) => i % scipy.every === 0);

test.each(scipy.filters)('$type $options matches SciPy', ({ type, options, ...wanted }) => {
  expectClose(thinned(imukit[type](options).apply(signal).data), wanted.zeroPhase, 2e-5);
  for (const start of ['zero', 'steady']) {
    const filter = new CausalFilter({ type, ...options, rateHz: 50, channelCount: 1, start });
    expectClose(thinned(filter.push(signal.data)), wanted[start], 2e-5, start);
  }
});

test('a causal filter gives the same bytes in any chunks, and again after a reset', () => {
  const chunks = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1 });
  const property = fc.property(chunks, fc.integer({ min: 1, max: 20 }), (sizes, channels) => {
    const x = noise(700 * channels);
    const filter = new CausalFilter({
      type: 'bandpass',
      lowHz: 1,
      highHz: 9,
      rateHz: 50,
      channelCount: channels,
    });
    const whole = filter.push(x);
    filter.reset();
    expectClose(
      inChunks(700, sizes, (from, to) => filter.push(x.subarray(from * channels, to * channels))),
      whole,
      0,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});

test('the median matches SciPy', () => {
  expectClose(median({ size: 7 }).apply(single(scipy.x.slice(0, 40))).data, scipy.median7, 1e-7);
});

test('gravity is taken from accelerometers alone', () => {
  const data = new Float32Array(1000 * 6).map((_, i) => 9 + Math.sin(Math.floor(i / 6) / 2));
  const channels = [...triad('acc'), ...triad('gyro')];
  const { gravity, motion } = separateGravity({ data, shape: [1, 1000, 6], rateHz: 50, channels });
  expectClose(gravity.data.subarray(3000, 3006), [9, 9, 9, 0, 0, 0], 1e-3);
  expectClose(
    motion.data.map((value, i) => value + gravity.data[i]),
    data,
    1e-6,
  );
  expect(motion.channels).toEqual([...triad('linacc'), ...triad('gyro')]);
});

test('a bin on the cutoff is in the low band, and at Nyquist every bin is', () => {
  const tone = (hertz) =>
    Array.from({ length: 100 }, (_, t) => Math.cos((2 * Math.PI * hertz * t) / 50 + 1));
  const both = single(tone(2).map((value, t) => value + tone(2.5)[t]));
  expectClose(splitBands(both, { cutoffHz: 2 }).low.data, tone(2));
  expectClose(splitBands(both, { cutoffHz: 2 }).high.data, tone(2.5));
  expect(splitBands(both, { cutoffHz: 25 }).low.data).toEqual(both.data);
});

test('a cutoff that the rate cannot hold, or no rate, is refused by name', () => {
  const batch = noiseBatch(1, 64, 3);
  expect(() => lowpass({ cutoffHz: 25 }).apply(batch)).toThrow(/lowpass: cutoffHz.*Nyquist.*25 Hz/);
  expect(() => imukit.bandpass({ highHz: 30 }).apply(batch)).toThrow(/highHz.*Nyquist/);
  expect(() => imukit.octaveMix({ cutoffHz: 26 }).apply(batch)).toThrow(/cutoffHz.*Nyquist/);
  expect(() => lowpass().apply({ ...batch, rateHz: undefined })).toThrow(/rateHz/);
  expect(() => separateGravity(batch, { order: 9 })).toThrow(/order.*1 to 8/);
});
