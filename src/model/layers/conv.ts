import { drawn, type Activation, type LayerKind } from './kind.js';

/**
 * Along time. `kernel` `[size, in, filters]`, and `bias` `[filters]` unless `bias` is false.
 * `same` gives ceil(time / stride) steps; an odd total of padding has its extra zero at the end.
 */
export interface Conv {
  kind: 'conv';
  filters: number;
  size: number;
  stride: number;
  padding: 'same' | 'valid';
  bias: boolean;
  activation?: Activation;
}

/** The zeros that a convolution adds before and after `time` steps. */
export function paddingOf(
  { size, stride, padding }: Conv,
  time: number,
): [before: number, after: number] {
  if (padding === 'valid') return [0, 0];
  const total = Math.max(0, (Math.ceil(time / stride) - 1) * stride + size - time);
  return [Math.floor(total / 2), Math.ceil(total / 2)];
}

export const conv: LayerKind<Conv> = {
  shape(layer, [lanes, time], { whole }) {
    whole(layer.filters, layer.size, layer.stride);
    const [before, after] = paddingOf(layer, time);
    const steps = Math.floor((before + time + after - layer.size) / layer.stride) + 1;
    return [lanes, steps, layer.filters];
  },
  weights({ size, filters, bias }, [, , features]) {
    const kernel = drawn('kernel', [size, features, filters], size * features);
    return bias ? [kernel, drawn('bias', [filters], size * features)] : [kernel];
  },
  multiplyAdds: ({ size }, [, , features], [lanes, steps, filters]) =>
    lanes * steps * size * features * filters,
  reach: (layer, [, time]) => ({
    size: layer.size,
    stride: layer.stride,
    before: paddingOf(layer, time)[0],
  }),
};
