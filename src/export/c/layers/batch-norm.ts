import { normScale } from '../../../model/layers/batch-norm.js';
import { defineKernel, f32 } from '../kernel.js';
import { activate, ACTIVATE, activationName } from '../kernels/math.js';
import type { CLayer } from '../program.js';

const normalize = defineKernel({
  name: 'normalize',
  about: 'A batch norm that no convolution could absorb.',
  fields: {
    lanes: 'int',
    steps: 'int',
    features: 'int',
    activation: 'enum',
    mean: 'float *',
    scale: 'float *',
    shift: 'float *',
  },
  ranged: true,
  needs: [ACTIVATE],
  codeBytes: 200,
  body: `
    for (int lane = 0; lane < lanes; lane++, x += steps * features, y += steps * features) {
      for (int at = from * features; at < to * features; at += features) {
        for (int f = 0; f < features; f++) {
          y[at + f] = activate((x[at + f] - mean[f]) * scale[f] + shift[f], activation);
        }
      }
    }`,
  model:
    ({ features, activation, mean, scale, shift }) =>
    (y, x) => {
      for (let i = 0; i < y.length; i++) {
        const f = i % features;
        y[i] = activate(f32(f32(f32(x[i] - mean[f]) * scale[f]) + shift[f]), activation);
      }
    },
});

export const batchNorm: CLayer<'batchNorm'> = {
  lower({ layer, x, shape, weight, program }) {
    const [lanes, steps, features] = shape;
    const fields = {
      lanes,
      steps,
      features,
      activation: activationName(layer.activation),
      mean: weight('mean'),
      scale: normScale(weight('gamma'), weight('variance')),
      shift: weight('beta'),
    };
    return program.call(normalize, fields, program.value(layer.name, shape), program.asFloat(x));
  },
};
