/** Kernel herding: how much of the data that is still unlike any label a new label would stand for. */
import { joinArrays } from '../../data/rows.js';
import type { Random } from '../../signal/random.js';
import type { Point } from './model.js';

const DRAWN = 250;
/** The kernel falls to 1/e at this quantile of the distances among the drawn points. */
const BANDWIDTH_QUANTILE = 0.07;

interface Drawn {
  readonly point: Point;
  /** Its weight over its chance of being drawn. */
  readonly weight: number;
}

/** The squared distance to the nearest of `others`, which lie one after another. */
function nearest(position: Float32Array, others: Float32Array): number {
  const { length } = position;
  let least = Infinity;
  for (let first = 0; first < others.length; first += length) {
    let sum = 0;
    for (let i = 0; i < length && sum < least; i++) {
      const step = position[i] - others[first + i];
      sum += step * step;
    }
    if (sum < least) least = sum;
  }
  return least;
}

/** Without replacement, by a race of exponential clocks. */
function draw(points: readonly Point[], weights: ArrayLike<number>, random: Random): Drawn[] {
  const clocks = new Float64Array(points.length);
  for (let i = 0; i < clocks.length; i++) clocks[i] = -Math.log(1 - random.uniform()) / weights[i];
  const limit = clocks.slice().sort().at(DRAWN) ?? Infinity;
  const drawn: Drawn[] = [];
  points.forEach((point, i) => {
    if (clocks[i] < limit)
      drawn.push({ point, weight: -weights[i] / Math.expm1(-weights[i] * limit) });
  });
  return drawn;
}

/** Draws some of the points by their weights, which must be above 0, and gives each one's gain. */
export function coverageGains(
  points: readonly Point[],
  weights: ArrayLike<number>,
  covered: readonly Point[],
  random: Random,
): { point: Point; gain: number }[] {
  const drawn = draw(points, weights, random);
  const distances = drawn.map(({ point }) =>
    drawn.map((other) => nearest(point.position, other.point.position)),
  );
  const sorted = Float32Array.from(distances.flatMap((row, i) => row.slice(0, i))).sort();
  const bandwidth = (sorted.at(BANDWIDTH_QUANTILE * sorted.length) ?? 0) + 1e-9;
  const positions = joinArrays([new Float32Array(), ...covered.map(({ position }) => position)]);
  const cover = drawn.map(({ point }) => Math.exp(-nearest(point.position, positions) / bandwidth));
  return drawn.map(({ point }, i) => ({
    point,
    gain: drawn.reduce(
      (sum, { weight }, j) =>
        sum + weight * Math.max(0, Math.exp(-distances[i][j] / bandwidth) - cover[j]),
      0,
    ),
  }));
}
