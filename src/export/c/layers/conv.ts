/** Convolutions and dense layers. */
import type { Shape } from '../../../model/graph.js';
import { paddingOf } from '../../../model/layers/conv.js';
import type { Activation } from '../../../model/layers/kind.js';
import { quantize } from '../../../model/quantize.js';
import { defineKernel, f32 } from '../kernel.js';
import { convFloat } from '../kernels/conv-float.js';
import { convInt8, packPairs } from '../kernels/conv-int8.js';
import { activate, ACTIVATE, activationName } from '../kernels/math.js';
import type { CLayer, LayerCall, Value } from '../program.js';
import { quantizeConv } from '../quantization.js';

/** Int8 pays where each weight serves many steps, and does no activation but a ReLU. */
function takesInt8({ activation }: { activation?: Activation }, [, time]: Shape): boolean {
  return time > 1 && (activation === undefined || activation === 'relu');
}

function convolve(
  call: LayerCall<'conv' | 'dense'>,
  taps: { size: number; stride: number; padding: number },
  bias: Float32Array,
): Value {
  const { layer, x, shape, weight, program } = call;
  const [lanes, time, filters] = shape;
  const { name, size: pool } = call.nextPool() ?? { name: layer.name, size: 1 };
  const steps = Math.floor(time / pool);
  const geometry = {
    lanes,
    input_steps: x.shape[1],
    features: x.shape[2],
    ...taps,
    pool,
    steps,
    filters,
  };
  const pooled = [lanes, steps, filters] as const;

  if (!program.statistics || !takesInt8(layer, x.shape)) {
    const fields = {
      ...geometry,
      activation: activationName(layer.activation),
      weights: weight('kernel'),
      bias,
    };
    return program.call(
      convFloat,
      fields,
      program.value(name, pooled, undefined, layer.name),
      program.asFloat(x),
    );
  }
  const input = program.asInt8(x);
  const { mean } = program.statistics.get(x.of)!;
  const wanted = program.gridOf(name, layer.activation === 'relu');
  const { weights, rescale, output } = quantizeConv(
    weight('kernel'),
    bias,
    input.grid!,
    mean,
    wanted,
  );
  const fields = {
    ...geometry,
    zero: input.grid!.zero,
    weights: packPairs(weights, filters),
    rescale,
  };
  return program.call(convInt8, fields, program.value(name, pooled, output, layer.name), input);
}

export const conv: CLayer<'conv'> = {
  takesInt8,
  lower(call) {
    const { layer, x, weight } = call;
    const { size, stride, filters } = layer;
    const [padding] = paddingOf(layer, x.shape[1]);
    return convolve(
      call,
      { size, stride, padding },
      layer.bias ? weight('bias') : new Float32Array(filters),
    );
  },
};

const denseInt8 = defineKernel({
  name: 'dense_int8',
  about: `A dense layer with int8 weights [features][units], and a scale for each unit. It uses each weight
    once, so rounding its inputs too would save little.`,
  fields: {
    lanes: 'int',
    features: 'int',
    units: 'int',
    activation: 'enum',
    weights: 'int8_t *',
    scale: 'float *',
    bias: 'float *',
  },
  needs: [ACTIVATE],
  codeBytes: 160,
  body: `
    for (int lane = 0; lane < lanes; lane++, x += features, y += units) {
      for (int j = 0; j < units; j++) {
        float sum = 0.0f;
        for (int k = 0; k < features; k++) sum += x[k] * (float)weights[k * units + j];
        y[j] = activate(sum * scale[j] + bias[j], activation);
      }
    }`,
  model:
    ({ lanes, features, units, activation, weights, scale, bias }) =>
    (y, x) => {
      for (let lane = 0; lane < lanes; lane++) {
        for (let j = 0; j < units; j++) {
          let sum = 0;
          for (let k = 0; k < features; k++)
            sum = f32(sum + f32(x[lane * features + k] * weights[k * units + j]));
          y[lane * units + j] = activate(f32(f32(sum * scale[j]) + bias[j]), activation);
        }
      }
    },
});

export const dense: CLayer<'dense'> = {
  takesInt8,
  lower(call) {
    const { layer, x, shape, weight, program } = call;
    const [lanes, time, features] = x.shape;
    if (!program.statistics || time > 1)
      return convolve(call, { size: 1, stride: 1, padding: 0 }, weight('bias'));

    const { units } = layer;
    const kernel = weight('kernel');
    const { values: weights, scales: scale } = quantize(kernel, units);
    // The bias takes what rounding the weights loses on the mean input.
    const { mean } = program.statistics.get(x.of)!;
    const bias = weight('bias').map((shift, j) =>
      mean.reduce(
        (sum, level, k) =>
          sum + level * (kernel[k * units + j] - weights[k * units + j] * scale[j]),
        shift,
      ),
    );
    const fields = {
      lanes,
      features,
      units,
      activation: activationName(layer.activation),
      weights,
      scale,
      bias,
    };
    return program.call(denseInt8, fields, program.value(layer.name, shape), program.asFloat(x));
  },
};
