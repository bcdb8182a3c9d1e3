// The draws are seeded, so these never flake. Bounds are about four standard errors.
import { jitter, mixup, permute, rotate, scale, shuffleChannels } from 'imukit';
import { describe, expect, test } from 'vitest';
import { createRandom } from '../../dist/signal/random.js';

const zeros = (...shape) => ({ data: new Float32Array(shape[0] * shape[1] * shape[2]), shape });
const draws = (transform, windows, time, channels) =>
  transform.drawn(zeros(windows, time, channels)).map(([{ values }]) => values);

function mean(values, of = (value) => value) {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += of(values[i], i);
  return sum / values.length;
}

/** Chi-square against equal counts in `cells` cells, in standard deviations from what chance gives. */
function unevenness(values, cells, cellOf) {
  const counts = new Float64Array(cells);
  for (let i = 0; i < values.length; i++) counts[cellOf(values[i], i)]++;
  const wanted = values.length / cells;
  return (
    (cells * mean(counts, (count) => (count - wanted) ** 2 / wanted) - cells + 1) /
    Math.sqrt(2 * (cells - 1))
  );
}

// scipy.stats.norm.ppf(k / 8), and 2 norm.sf(z).
const OCTILES = [-1.1503494, -0.6744898, -0.3186394, 0, 0.3186394, 0.6744898, 1.1503494];
const TAILS = [
  [1, 0.3173105],
  [2, 0.04550026],
  [3, 0.002699796],
  [4, 6.334248e-5],
  [4.5, 6.795346e-6],
];
function octile(value) {
  let cell = 0;
  while (value > OCTILES[cell]) cell++;
  return cell;
}

const unit = jitter({ sigma: 1 });
const random = createRandom(1);

describe.each([
  ['the kernels', unit.apply(zeros(4096, 128, 6)).data],
  ['TypeScript', new Float32Array(2 ** 19).map(() => random.normal())],
])('normal draws of %s', (_, z) => {
  const error = 4 / Math.sqrt(z.length);

  test('have its moments, octiles and tails', () => {
    expect(Math.abs(mean(z))).toBeLessThan(error);
    expect(Math.abs(mean(z, (v) => v * v) - 1)).toBeLessThan(error * Math.sqrt(2));
    expect(Math.abs(mean(z, (v) => v * v * v))).toBeLessThan(error * Math.sqrt(15));
    expect(Math.abs(mean(z, (v) => v * v * v * v) - 3)).toBeLessThan(error * Math.sqrt(96));
    expect(unevenness(z, 8, octile)).toBeLessThan(4);
    for (const [beyond, share] of TAILS) {
      expect(Math.abs(mean(z, (v) => Number(Math.abs(v) > beyond)) - share)).toBeLessThan(
        error * Math.sqrt(share),
      );
    }
  });

  test.each([1, 2, 3, 4, 6, 8, 16, 768])('are independent at lag %i', (lag) => {
    const head = z.subarray(0, -lag);
    expect(Math.abs(mean(head, (v, i) => v * z[i + lag]))).toBeLessThan(error);
    expect(Math.abs(mean(head, (v, i) => (v * v - 1) * (z[i + lag] ** 2 - 1)))).toBeLessThan(
      2 * error,
    );
    expect(unevenness(head, 64, (v, i) => 8 * octile(v) + octile(z[i + lag]))).toBeLessThan(4);
  });
});

test.each([{ seed: 1 }, { seed: 2 ** 32 }, { epoch: 1 }, { offset: 1 }])(
  '%j draws apart from the default',
  (options) => {
    const [a, b] = [{}, options].map((given) => unit.apply(zeros(256, 128, 6), given).data);
    expect(Math.abs(mean(a, (v, i) => v * b[i]))).toBeLessThan(4 / Math.sqrt(a.length));
  },
);

test('uniform noise and factors fill their range evenly', () => {
  const { data } = jitter({ range: 2 }).apply(zeros(256, 128, 6));
  expect(unevenness(data, 64, (v) => Math.floor(16 * (v + 2)))).toBeLessThan(4);
  const factors = draws(scale({ min: 1, max: 3 }), 2000, 1, 6).flatMap((one) => one.factors);
  expect(unevenness(factors, 16, (v) => Math.floor(8 * (v - 1)))).toBeLessThan(4);
  const normal = draws(scale(), 2000, 1, 9).flatMap((one) => one.factors);
  expect(unevenness(normal, 8, (v) => octile((v - 1) / 0.1))).toBeLessThan(4);
});

test.each([0.1, 0.5, 1, 5])(
  'shares have the moments of Beta at alpha %d, and partners are a shuffle',
  (alpha) => {
    const drawn = draws(mixup({ alpha }), 20000, 1, 1);
    const moment = (power) => mean(drawn, ({ lambda }) => (2 * lambda - 1) ** power);
    expect(Math.abs(moment(1))).toBeLessThan(0.025);
    expect(Math.abs(moment(2) * (2 * alpha + 1) - 1)).toBeLessThan(0.035);
    expect(Math.abs((moment(4) * (2 * alpha + 1) * (2 * alpha + 3)) / 3 - 1)).toBeLessThan(0.07);
    expect(new Set(drawn.map(({ partner }) => partner)).size).toBe(20000);
  },
);

test('rotations are uniform over orientations, or over angles up to the limit', () => {
  const angle = ({ matrices: m }) =>
    Math.acos(Math.max(-1, Math.min(1, (m[0] + m[4] + m[8] - 1) / 2)));
  const cell = (share) => Math.min(15, Math.floor(16 * share));
  const any = draws(rotate(), 20000, 1, 3);
  for (let i = 0; i < 9; i++)
    expect(unevenness(any, 16, ({ matrices }) => cell((matrices[i] + 1) / 2))).toBeLessThan(4);
  expect(unevenness(any.map(angle), 16, (a) => cell((a - Math.sin(a)) / Math.PI))).toBeLessThan(4);
  const degrees = draws(rotate({ maxDegrees: 25 }), 20000, 1, 3).map(
    (one) => (angle(one) * 180) / Math.PI,
  );
  expect(Math.max(...degrees)).toBeCloseTo(25, 1);
  expect(unevenness(degrees, 16, (d) => cell(d / 25))).toBeLessThan(4);
});

test.each([
  ['segments', permute()],
  ['channels', shuffleChannels()],
  ['right angles', shuffleChannels({ withinTriads: true })],
])('all 24 orders of %s are as likely', (_, transform) => {
  const orders = draws(transform, 12000, 8, 4).map((one) => JSON.stringify(one));
  const distinct = [...new Set(orders)];
  expect(distinct).toHaveLength(24);
  expect(unevenness(orders, 24, (order) => distinct.indexOf(order))).toBeLessThan(4);
});
