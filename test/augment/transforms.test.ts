import fc from 'fast-check';
import * as imukit from 'imukit';
import { expect, test } from 'vitest';
import { PRESETS } from '../../dist/augment/presets.js';
import { KERNEL_LIST } from '../../dist/bench/kernel-list.js';
import { expectClose } from '../support/numbers.js';
import { noiseBatch, single, triad } from '../support/signals.js';

const {
  compose,
  oneOf,
  someOf,
  parseAugment,
  defineTransform,
  jitter,
  negate,
  reverse,
  rotate,
  scale,
} = imukit;
const batch = noiseBatch(21, 64, 6);
const run = (spec, input = batch, options = {}) => parseAugment(spec).apply(input, options);
const valuesOf = (spec, input) =>
  parseAugment(spec)
    .drawn(input)
    .map(([{ values }]) => values);

test.each([
  'rotate',
  'rotate(maxDegrees=90)',
  'rotate(axis=cube)',
  'shuffleChannels(withinTriads=true)',
])('%s rotates each device rigidly, wherever its columns are, and leaves scalars', (spec) => {
  const [acc, gyro] = [triad('acc', 'arm'), triad('gyro', 'arm')];
  const channels = [
    { name: 'pressure', sensor: 'other' },
    ...acc.flatMap((one, i) => [one, gyro[i]]),
    ...triad('acc', 'leg'),
  ];
  // The arm's accelerometer and the leg's point along x, y and z in turn, and the gyroscope is twice that.
  const rows = [0, 1, 2].flatMap((t) =>
    channels.map(({ axis, sensor }) =>
      axis ? Number(axis === 'xyz'[t]) * (sensor === 'gyro' ? 2 : 1) : 7,
    ),
  );
  const { data } = run(spec, { data: Float32Array.from(rows), shape: [1, 3, 10], channels });
  const pick = (columns) =>
    [0, 10, 20].flatMap((row) => columns.map((column) => data[row + column]));
  const [a, b, c, d, e, f, ...third] = pick([1, 3, 5]);
  expectClose([b * f - c * e, c * d - a * f, a * e - b * d], third);
  expectClose([a * a + b * b + c * c, d * d + e * e + f * f, a * d + b * e + c * f], [1, 1, 0]);
  expectClose(
    pick([2, 4, 6]).map((value) => value / 2),
    pick([1, 3, 5]),
  );
  expect(pick([7, 8, 9])).not.toEqual(pick([1, 3, 5]));
  expect(pick([0])).toEqual([7, 7, 7]);
});

test('a rotation about z keeps z', () => {
  const z = ({ data }) => data.filter((_, i) => i % 3 === 2);
  expectClose(z(run('rotate(axis=z)')), z(batch), 1e-6);
});

test("resample starts where Wang's code may, and draws the paper's speeds", () => {
  const data = new Float32Array(4 * 50).map((_, i) => 3 * (i % 4));
  const out = run('resample(inserted=2,skipped=1)', { data, shape: [50, 4, 1] }).data.map(
    (value) => Math.round(value * 1000) / 1000,
  );
  const seen = new Set(Array.from({ length: 50 }, (_, w) => out.subarray(4 * w, 4 * w + 4).join()));
  expect([...seen].sort()).toEqual(['0,2,4,6', '1,3,5,7', '2,4,6,8']);
  expect(
    [...new Set(valuesOf('resample', batch).map(({ speed }) => speed.toFixed(2)))].sort(),
  ).toEqual(['0.50', '0.67', '0.75']);
});

test('spans keep to their limits', () => {
  const many = noiseBatch(300, 100, 1);
  for (const { starts, lengths } of valuesOf('permute(minLength=20)', many)) {
    expect(Math.min(...lengths)).toBeGreaterThanOrEqual(20);
    expect(
      starts
        .map((start, i) => start + lengths[i])
        .concat(0)
        .sort(),
    ).toEqual([...starts, 100].sort());
  }
  expect(
    valuesOf('crop', many).every(
      ({ start, speed }) => speed >= 0.75 && start + 99 * speed < 99.001,
    ),
  ).toBe(true);
  expect(
    valuesOf('mask', many).every(
      ({ start, length }) => length >= 5 && length <= 25 && start + length <= 100,
    ),
  ).toBe(true);
  expect(
    valuesOf('randomSample', many).flatMap(({ kept }) => kept.slice(1, -1)).length / (300 * 98),
  ).toBeCloseTo(0.28, 1);
});

test("faults can take a real part's figures, for one kind of sensor", () => {
  const input = {
    data: Float32Array.of(30, -30, 1.3, 30, -30, 1.3),
    shape: [1, 1, 6],
    channels: [...triad('acc'), ...triad('gyro')],
  };
  expectClose(
    run('clip(limit=20,sensor=acc),quantize(step=4,sensor=gyro)', input).data,
    [20, -20, 1.3, 32, -32, 0],
  );
  expectClose(run('dropSensor(sensor=gyro)', input).data, [30, -30, 1.3, 0, 0, 0]);
});

test.each([
  'timeWarp',
  'crop',
  'reverse',
  'permute',
  'ricap',
  'resample(minSpeed=1,maxSpeed=2)',
  'wang.splineB',
  'oneOf(reverse,timeWarp(p=0.5)),permute',
])('labels for each sample follow %s', (spec) => {
  const sampleLabels = new Int32Array(21 * 64).map((_, i) => i);
  const out = run(spec, {
    data: Float32Array.from(sampleLabels),
    shape: [21, 64, 1],
    sampleLabels,
  });
  expect(out.sampleLabels).not.toEqual(sampleLabels);
  expect(out.data.every((value, i) => Math.abs(value - out.sampleLabels[i]) < 0.501)).toBe(true);
});

test.each([
  'mixup',
  'ricap',
  'octaveMix',
  'mixup(p=0.5),ricap',
  'oneOf(mixup,octaveMix(perBatch=true),reverse)',
])('%s mixes labels as it mixes windows', (spec) => {
  const labels = new Float32Array(21 * 3).map((_, i) => Number(Math.floor(i / 3) % 3 === i % 3));
  const data = new Float32Array(21 * 64 * 3).map(
    (_, i) => labels[3 * Math.floor(i / 192) + (i % 3)],
  );
  const out = run(spec, { data, shape: [21, 64, 3], rateHz: 50, labels });
  const means = new Float64Array(labels.length);
  out.data.forEach((value, i) => (means[3 * Math.floor(i / 192) + (i % 3)] += value / 64));
  expectClose(out.labels, means);
  expect(out.labels).not.toEqual(labels);
});

test('Octave Mix at Nyquist is mixup, and partners have been through earlier steps', () => {
  expect(run('octaveMix(cutoffHz=25,alpha=5)').data).toEqual(run('mixup').data);
  expectClose(run('negate,mixup,negate').data, run('none,mixup').data, 0);
});

test('combinators apply what they say they drew, as often as asked', () => {
  const ones = { data: new Float32Array(6000).fill(1), shape: [6000, 1, 1] };
  const [two, three, five] = [2, 3, 5].map((mean) => scale({ mean, sigma: 0 }));
  for (const [transform, shares] of [
    [compose([two, three], { p: 0.3 }), { 1: 0.7, 6: 0.3 }],
    [oneOf([two, three, five], { weights: [3, 0, 1] }), { 2: 0.75, 5: 0.25 }],
    [someOf([two, three, five], { p: 0.6 }), { 1: 0.4, 6: 0.2, 10: 0.2, 15: 0.2 }],
  ]) {
    const { data } = transform.apply(ones);
    expectClose(
      data,
      transform
        .drawn(ones)
        .map((steps) => steps.reduce((product, { values }) => product * values.factors[0], 1)),
      0,
    );
    expectClose(
      Object.keys(shares).map((value) => data.filter((one) => one === Number(value)).length / 6000),
      Object.values(shares),
      0.025,
    );
  }
});

test('parts of a batch, given their offsets, equal the whole, and repeated steps draw apart', () => {
  const spec = 'someOf(rotate,timeWarp,jitter(p=0.5)),permute,scale';
  const tail = { ...batch, data: batch.data.subarray(5 * 384), shape: [16, 64, 6] };
  expectClose(run(spec, tail, { offset: 5 }).data, run(spec).data.subarray(5 * 384), 0);
  const [first, second] = parseAugment('scale,scale').drawn(batch)[0];
  expect(first).not.toEqual(second);
});

test('results survive memory growth, and out may overlap the data', () => {
  const kept = run('jitter');
  const copy = kept.data.slice();
  run('mixup', noiseBatch(64, 8192, 6));
  expectClose(kept.data, copy, 0);
  const room = new Float32Array(copy.length + 100);
  room.set(batch.data);
  expectClose(
    run('jitter', { ...batch, data: room.subarray(0, -100) }, { out: room.subarray(100) }).data,
    copy,
    0,
  );
});

test("a user's transform joins pipelines and SPECs, and may itself call imukit", () => {
  const shift = defineTransform({
    name: 'shift',
    defaults: { most: 1, note: 'a' },
    draw: (random, { most }) => ({ by: most * random.uniform() }),
    apply(window, { drawn }) {
      run('mixup', noiseBatch(1, 2e6, 3));
      window.forEach((value, i) => (window[i] = value + drawn.by));
    },
  });
  const transform = parseAugment(
    String(compose([negate(), shift({ most: 5, note: 'x, "y"' }), reverse()])),
    [shift],
  );
  const { by } = transform.drawn(single([1, 2]))[0][1].values;
  expect(by).toBeGreaterThan(0);
  expectClose(transform.apply(single([1, 2])).data, [by - 2, by - 1]);
  expect(() => shift({ most: 'big' })).toThrow(/shift: most must be a number/);
});

test('any pipeline comes back from its SPEC and its JSON, and runs on any shape and values', () => {
  const specs = [
    ...KERNEL_LIST.flatMap(({ transform }) => (transform ? [String(transform)] : [])),
    ...Object.keys(PRESETS),
  ];
  const { any } = fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...specs).map((spec) => parseAugment(spec)),
      fc
        .tuple(
          fc.constantFrom(compose, oneOf, someOf),
          fc.array(tie('any'), { minLength: 1, maxLength: 3 }),
          fc.constantFrom(undefined, 0.5, 1e-7),
        )
        .map(([combine, members, p]) => combine(members, { p })),
    ),
  }));
  const size = (max, min = 1) => fc.integer({ min, max });
  const property = fc.property(
    any,
    size(9, 0),
    size(40),
    size(11),
    fc.constantFrom(0, NaN, Infinity),
    (transform, windows, time, channels, odd) => {
      const input = noiseBatch(windows, time, channels);
      input.data[3] = odd;
      const { data } = transform.apply(input);
      expect(odd !== 0 || data.every(Number.isFinite)).toBe(true);
      for (const form of [String(transform), JSON.parse(JSON.stringify(transform))]) {
        expect(parseAugment(form).toJSON()).toEqual(transform.toJSON());
        expect(parseAugment(form).apply(input).data.join()).toBe(data.join());
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test('any text is a transform or a clear error', () => {
  const parts = fc.constantFrom(
    ...'jitter oneOf none wang.noise constructor __proto__ ( ) , = p sigma [ ] 1 -1 " x'.split(' '),
  );
  const property = fc.property(fc.array(parts), (text) => {
    try {
      parseAugment(text.join(''));
    } catch (error) {
      expect(error).toBeInstanceOf(imukit.InputError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([
  [/jitter: sigma must be/, () => jitter({ sigma: -1 })],
  [/no option "sigm".*sigma/, () => jitter({ sigm: 1 })],
  [/rotate: p must be/, () => rotate({ p: 2 })],
  [/max must be 2 \(min\)/, () => scale({ min: 2, max: 1 })],
  [/transforms\[0\].*brackets/, () => compose([jitter])],
  [/permute: minLength must be at most 16/, () => run('permute(minLength=17)')],
  [/inserted must be above skipped/, () => run('resample(inserted=1,skipped=1)')],
  [/Write timeWarp/, () => run('time_warp')],
  [/expected option=value at "25"/, () => run('rotate(25)')],
  [/less nesting/, () => run('oneOf('.repeat(9000))],
  [/version/, () => parseAugment({ version: 2, name: 'jitter' })],
  [/^shape.*length/, () => run('jitter', { ...batch, shape: [22, 64, 6] })],
  [/^shape/, () => run('jitter', { ...batch, shape: [-21, -64, 6] })],
  [/^data must be a Float32Array/, () => run('jitter', { ...batch, data: [1] })],
  [/^labels/, () => run('mixup', { ...batch, labels: new Float32Array(20) })],
  [/^channels/, () => run('rotate', { ...batch, channels: triad('acc') })],
  [/^out/, () => run('jitter', batch, { out: new Float32Array(3) })],
  [/^seed/, () => run('jitter', batch, { seed: 0.5 })],
])('refuses with %s', (message, call) => {
  expect(call).toThrow(message);
  expect(call).toThrow(imukit.InputError);
});
