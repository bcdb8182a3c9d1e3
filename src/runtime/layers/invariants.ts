import { UP_FLOOR } from '../../model/layers/invariants.js';
import type { RuntimeLayer } from '../steps.js';

export const invariants: RuntimeLayer<'invariants'> = ({
  layer,
  x,
  shape,
  steps,
  space,
  kernels,
}) => {
  const [, time, features] = x.shape;
  const width = shape[2];
  const { vectors, input, output } = layer;
  const raw = new Float64Array(time * features);
  const means = new Float64Array(features);
  const [mean, std, shifts] = [input.mean, input.std, output.mean].map((list) =>
    Float64Array.from(list),
  );
  const gains = Float64Array.from(output.std, (spread) => 1 / spread);

  return steps.eachLane(shape, undefined, (y) => {
    const { floats } = space;
    kernels.copyRows(y, width, x.at(0, 0), features, time, features);
    means.fill(0);
    for (let from = x.at(0, 0) >> 2, i = 0; i < raw.length;) {
      for (let c = 0; c < features; c++, i++)
        means[c] += raw[i] = floats[from + i] * std[c] + mean[c];
    }
    let series = 0;
    for (const { columns, up } of vectors) {
      const [cx, cy, cz] = columns;
      let [ux, uy, uz] = [0, 0, 0];
      if (up) {
        [ux, uy, uz] = [means[up[0]] / time, means[up[1]] / time, means[up[2]] / time];
        const length = Math.sqrt(ux * ux + uy * uy + uz * uz + UP_FLOOR);
        [ux, uy, uz] = [ux / length, uy / length, uz / length];
      }
      for (
        let row = 0, to = (y >> 2) + features + series;
        row < raw.length;
        row += features, to += width
      ) {
        const a = raw[row + cx];
        const b = raw[row + cy];
        const c = raw[row + cz];
        floats[to] = (Math.sqrt(a * a + b * b + c * c) - shifts[series]) * gains[series];
        if (!up) continue;
        const along = a * ux + b * uy + c * uz;
        const across = (a - along * ux) ** 2 + (b - along * uy) ** 2 + (c - along * uz) ** 2;
        floats[to + 1] = (along - shifts[series + 1]) * gains[series + 1];
        floats[to + 2] = (Math.sqrt(across) - shifts[series + 2]) * gains[series + 2];
      }
      series += up ? 3 : 1;
    }
  });
};
