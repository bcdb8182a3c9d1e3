import { invariantsOf } from '../../model/layers/invariants.js';
import { sizeOf } from '../../model/shapes.js';
import type { RuntimeLayer } from '../steps.js';

export const invariants: RuntimeLayer<'invariants'> = ({ layer, x, shape, steps, space }) => {
  const compute = invariantsOf(layer, shape[1]);
  const view = (pointer: number, size: number): Float32Array =>
    space.floats.subarray(pointer >> 2, (pointer >> 2) + size);
  let views: Float32Array[] | undefined;
  return steps.eachLane(shape, undefined, (y) => {
    // The memory grows while the network is built, so views wait for the first run.
    views ??= [view(y, sizeOf(shape)), view(x.at(0, 0), sizeOf(x.shape))];
    compute(views[0], views[1]);
  });
};
