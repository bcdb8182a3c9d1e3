import type { Scaling } from '../../signal/batch.js';
import type { LayerKind } from './kind.js';

export interface Vector {
  /** The features that are its x, y and z. */
  columns: readonly number[];
  /** Those of the acceleration whose mean over the window points up. */
  up?: readonly number[];
}

/**
 * `[1, T, F]` to `[1, T, F + more]`: x, and then series that no rotation of the device changes. Each
 * vector gives its length and, if it has `up`, its part along that and the length of its part across.
 */
export interface Invariants {
  kind: 'invariants';
  vectors: readonly Vector[];
  /** What x was scaled by. It is undone first, since it bends vectors. */
  input: Scaling;
  /** What the new series are scaled by. */
  output: Scaling;
}

/** Added to the squared length of the mean acceleration, which is 0 in free fall. */
export const UP_FLOOR = 1e-6;

export function countInvariants(vectors: readonly Vector[]): number {
  return vectors.reduce((sum, { up }) => sum + (up ? 3 : 1), 0);
}

/**
 * The layer as products with matrices of ones and zeros, for interpreters that work on whole tensors.
 * Each is `[in, out]`. "Parts" are the x, y and z of each vector in turn.
 */
export function invariantMatrices(
  vectors: readonly Vector[],
  features: number,
): Record<'parts' | 'up' | 'sum' | 'repeat' | 'order', Float32Array> {
  const count = vectors.length;
  const matrix = (rows: number, columns: number, sourceOf: (column: number) => number[]) => {
    const values = new Float32Array(rows * columns);
    for (let column = 0; column < columns; column++)
      for (const row of sourceOf(column)) values[row * columns + column] = 1;
    return values;
  };
  const vectorOf = (part: number): number => Math.floor(part / 3);
  const series = vectors.flatMap(({ up }, i) => (up ? [i, count + i, 2 * count + i] : [i]));
  return {
    parts: matrix(features, 3 * count, (part) => [vectors[vectorOf(part)].columns[part % 3]]),
    up: matrix(
      features,
      3 * count,
      (part) => vectors[vectorOf(part)].up?.slice(part % 3, (part % 3) + 1) ?? [],
    ),
    sum: matrix(3 * count, count, (vector) => [3 * vector, 3 * vector + 1, 3 * vector + 2]),
    repeat: matrix(count, 3 * count, (part) => [vectorOf(part)]),
    // From all lengths, all parts along and all parts across, to the layer's order.
    order: matrix(3 * count, series.length, (column) => [series[column]]),
  };
}

export const invariants: LayerKind<Invariants> = {
  since: 2,
  shape({ vectors, input, output }, [lanes, time, features], { need }) {
    const added = countInvariants(vectors);
    const isTriad = (columns: readonly number[]): boolean =>
      columns.length === 3 && columns.every((column) => column in input.mean);
    const fits = ({ mean, std }: Scaling, count: number): boolean =>
      mean.length === count && std.length === count && std.every((spread) => spread > 0);
    need(lanes === 1, 'one lane');
    need(fits(input, features) && fits(output, added), 'a scaling for each series');
    need(
      added > 0 && vectors.every(({ columns, up = columns }) => isTriad(columns) && isTriad(up)),
      'vectors of three features',
    );
    return [1, time, features + added];
  },
};
