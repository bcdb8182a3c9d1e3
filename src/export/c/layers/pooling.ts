import { poolFloat, poolInt8 } from '../kernels/convert.js';
import type { CLayer, LayerCall, Value } from '../program.js';

function pool(
  { layer, x, shape, program }: LayerCall<'maxPool' | 'globalPool'>,
  mode: string,
  size: number,
  first = 0,
): Value {
  const [lanes, steps, features] = shape;
  const fields = { lanes, input_steps: x.shape[1], features, first, size, steps, mode };
  const y = program.value(layer.name, shape);
  return x.grid
    ? program.call(poolInt8, { ...fields, ...x.grid }, y, x)
    : program.call(poolFloat, fields, y, x);
}

/** Only one that no convolution has taken over comes here. */
export const maxPool: CLayer<'maxPool'> = {
  lower: (call) => pool(call, 'POOL_MAX', call.layer.size),
};

export const globalPool: CLayer<'globalPool'> = {
  lower(call) {
    const { mode } = call.layer;
    const time = call.x.shape[1];
    // The last step is the maximum of itself.
    if (mode === 'last') return pool(call, 'POOL_MAX', 1, time - 1);
    return pool(call, mode === 'mean' ? 'POOL_MEAN' : 'POOL_MAX', time);
  },
};
