import { bandEnds, QUANTILES } from '../../model/layers/summary.js';
import type { RuntimeLayer } from '../steps.js';

export const summary: RuntimeLayer<'summary'> = ({ layer, x, shape, steps, space, kernels }) => {
  const [, time, series] = x.shape;
  const bands = bandEnds(time);
  const table = space.store([...QUANTILES, ...bands, ...layer.pairs.flat()]);
  const scratch = space.allocate(kernels.summaryScratch(time, series));
  return steps.eachLane(shape, undefined, (y) =>
    kernels.summarize(
      y,
      x.at(0, 0),
      scratch,
      table,
      time,
      series,
      bands.length,
      layer.pairs.length,
    ),
  );
};
