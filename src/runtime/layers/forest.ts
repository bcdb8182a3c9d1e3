import { NODE_SIZE } from '../../model/layers/forest.js';
import type { RuntimeLayer } from '../steps.js';

/** Following branches gains nothing from SIMD, so this needs no kernel. */
export const forest: RuntimeLayer<'forest'> = ({ layer, x, shape, weight, steps, space }) => {
  const roots = Int32Array.from(weight('roots'));
  const nodes = weight('nodes');
  const votes = new Int32Array(layer.classes);
  return steps.eachLane(shape, undefined, (y) => {
    const { floats } = space;
    const features = x.at(0, 0) >> 2;
    votes.fill(0);
    for (let tree = 0; tree < roots.length; tree++) {
      let next = roots[tree];
      while (next >= 0) {
        const node = NODE_SIZE * next;
        next = nodes[node + 2 + +(floats[features + (nodes[node] | 0)] > nodes[node + 1])] | 0;
      }
      votes[-1 - next]++;
    }
    for (let label = 0; label < votes.length; label++)
      floats[(y >> 2) + label] = Math.log(layer.floor + votes[label] / roots.length);
  });
};
