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

/** The layer for one window of `time` steps, from `x` into `y`. Plain JavaScript takes a few microseconds. */
export function invariantsOf(
  { vectors, input, output }: Invariants,
  time: number,
): (y: Float32Array, x: Float32Array) => void {
  const features = input.mean.length;
  const width = features + output.mean.length;
  const [raw, means] = [new Float64Array(time * features), new Float64Array(features)];
  const [mean, std, shifts] = [input.mean, input.std, output.mean].map((list) =>
    Float64Array.from(list),
  );
  const gains = Float64Array.from(output.std, (spread) => 1 / spread);
  const unit = new Float64Array(3);

  function writeSeries(y: Float32Array, { columns, up }: Vector, series: number): void {
    const [cx, cy, cz] = [columns[0], columns[1], columns[2]];
    for (let i = 0; i < 3; i++) unit[i] = up ? means[up[i]] / time : 0;
    const length = Math.sqrt(unit[0] ** 2 + unit[1] ** 2 + unit[2] ** 2 + UP_FLOOR);
    const [ux, uy, uz] = [unit[0] / length, unit[1] / length, unit[2] / length];
    for (let row = 0, to = features + series; row < raw.length; row += features, to += width) {
      const a = raw[row + cx];
      const b = raw[row + cy];
      const c = raw[row + cz];
      y[to] = (Math.sqrt(a * a + b * b + c * c) - shifts[series]) * gains[series];
      if (!up) continue;
      const along = a * ux + b * uy + c * uz;
      const dx = a - along * ux;
      const dy = b - along * uy;
      const dz = c - along * uz;
      y[to + 1] = (along - shifts[series + 1]) * gains[series + 1];
      y[to + 2] = (Math.sqrt(dx * dx + dy * dy + dz * dz) - shifts[series + 2]) * gains[series + 2];
    }
  }

  return (y, x) => {
    means.fill(0);
    for (let i = 0, to = 0; i < raw.length; to += width) {
      for (let c = 0; c < features; c++, i++) {
        y[to + c] = x[i];
        means[c] += raw[i] = x[i] * std[c] + mean[c];
      }
    }
    let series = 0;
    for (const vector of vectors) {
      writeSeries(y, vector, series);
      series += vector.up ? 3 : 1;
    }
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
