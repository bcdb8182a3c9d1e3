import type { RuntimeLayer } from '../steps.js';

/** A few thousand products are not worth a kernel. */
export const radial: RuntimeLayer<'radial'> = ({ layer, x, shape, weight, steps, space }) => {
  const centres = weight('centres');
  const width = x.shape[2];
  return steps.eachLane(shape, undefined, (y) => {
    const { floats } = space;
    const first = x.at(0, 0) >> 2;
    for (let unit = 0; unit < layer.units; unit++) {
      let distance = 0;
      for (let i = 0; i < width; i++) {
        const difference = floats[first + i] - centres[unit * width + i];
        distance += difference * difference;
      }
      floats[(y >> 2) + unit] = Math.exp(-distance);
    }
  });
};
