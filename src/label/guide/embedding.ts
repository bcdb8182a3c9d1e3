/** Puts features on one scale by their ranks, and reduces them to a few principal components. */
import type { WeightedGraph } from '../../model/simplify.js';
import { Network } from '../../runtime/network.js';
import type { Random } from '../../signal/random.js';

const COMPONENTS = 24;
const ROWS_FOR_FITTING = 1000;
const QUANTILES = 16;
const POWER_ITERATIONS = 3;

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addScaled(to: Float32Array, from: Float32Array, scale: number): void {
  for (let i = 0; i < to.length; i++) to[i] += scale * from[i];
}

/** A graph on a plain vector, whose input needs no scaling. */
export function networkOn(width: number, graph: WeightedGraph): Network {
  const filled = (value: number): number[] => new Array<number>(width).fill(value);
  return new Network(graph, { mean: filled(0), std: filled(1) });
}

function projectionOnto(axes: readonly Float32Array[], width: number): Network {
  const kernel = new Float32Array(width * COMPONENTS);
  axes.forEach((axis, unit) => axis.forEach((value, i) => (kernel[i * COMPONENTS + unit] = value)));
  return networkOn(width, {
    graph: { input: [1, 1, width], layers: [{ kind: 'dense', name: 'axes', units: COMPONENTS }] },
    weights: new Map([
      ['axes.kernel', kernel],
      ['axes.bias', new Float32Array(COMPONENTS)],
    ]),
  });
}

/** By subspace iteration. The rows must be centred. */
function principalAxes(rows: readonly Float32Array[], random: Random): Float32Array[] {
  const width = rows[0].length;
  let axes = Array.from({ length: COMPONENTS }, () =>
    Float32Array.from({ length: width }, () => random.normal()),
  );
  for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
    const found: typeof axes = [];
    for (const axis of axes) {
      const next = new Float32Array(width);
      for (const row of rows) addScaled(next, row, dot(row, axis));
      for (const other of found) addScaled(next, other, -dot(next, other));
      const length = Math.sqrt(dot(next, next));
      if (length > 1e-4) found.push(next.map((value) => value / length));
    }
    axes = found;
  }
  return axes;
}

export class Embedding {
  /** `[feature, QUANTILES + 1]`. */
  private readonly quantiles: Float32Array;
  private readonly projection: Network;

  constructor(features: readonly Float32Array[], random: Random) {
    const drawn = random.shuffle([...features]).slice(0, ROWS_FOR_FITTING);
    const width = drawn[0].length;
    this.quantiles = new Float32Array(width * (QUANTILES + 1));
    const column = new Float32Array(drawn.length);
    for (let feature = 0; feature < width; feature++) {
      for (let row = 0; row < drawn.length; row++) column[row] = drawn[row][feature];
      column.sort();
      for (let q = 0; q <= QUANTILES; q++)
        this.quantiles[feature * (QUANTILES + 1) + q] =
          column[Math.round((q / QUANTILES) * (column.length - 1))];
    }
    const mean = new Float32Array(width);
    const ranks = drawn.map((row) => this.rank(row.slice()));
    for (const row of ranks) addScaled(mean, row, 1 / ranks.length);
    for (const row of ranks) addScaled(row, mean, -1);
    this.projection = projectionOnto(principalAxes(ranks, random), width);
  }

  /** Replaces each feature by the share of moments that have less of it. */
  rank(features: Float32Array): Float32Array {
    const { quantiles } = this;
    for (let feature = 0; feature < features.length; feature++) {
      const [first, value] = [feature * (QUANTILES + 1), features[feature]];
      let at = first;
      for (let step = QUANTILES >> 1; step > 0; step >>= 1)
        at += step * Number(quantiles[at + step] < value);
      const within = (value - quantiles[at]) / (quantiles[at + 1] - quantiles[at]);
      features[feature] = (at - first + (within > 0 ? Math.min(1, within) : 0)) / QUANTILES;
    }
    return features;
  }

  /** Only distances between points matter, so they are not centred. */
  project(ranks: Float32Array): Float32Array {
    return this.projection.run(ranks).slice();
  }
}
