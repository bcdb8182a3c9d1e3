import { defineKernel, f32, type FieldValues, type Values } from '../kernel.js';
import { tanh, TANH, TO_INT8, toInt8 } from '../kernels/math.js';
import { gainOf, type CLayer } from '../program.js';

const FIELDS = { lanes: 'int', steps: 'int', features: 'int', boost: 'float' } as const;

const ABOUT = 'Each step as it is, followed by tanh(boost (x - its mean over time))';

/** `stored` wraps the C expression for the output feature `feature`. */
function body(stored: (value: string, feature: string) => string): string {
  return `
    for (int lane = 0; lane < lanes; lane++, x += steps * features, y += 2 * steps * features) {
      for (int f = 0; f < features; f++) {
        float mean = 0.0f;
        for (int t = 0; t < steps; t++) mean += x[t * features + f];
        mean /= (float)steps;
        for (int t = 0; t < steps; t++) {
          const float value = x[t * features + f];
          const float swing = hyperbolic_tangent((value - mean) * boost);
          y[2 * t * features + f] = ${stored('value', 'f')};
          y[(2 * t + 1) * features + f] = ${stored('swing', 'features + f')};
        }
      }
    }`;
}

function model(
  { lanes, steps, features, boost }: FieldValues<typeof FIELDS>,
  stored: (value: number, feature: number) => number,
): (y: Values, x: Values) => void {
  return (y, x) => {
    for (let first = 0; first < lanes * steps; first += steps) {
      for (let f = 0; f < features; f++) {
        let sum = 0;
        for (let t = first; t < first + steps; t++) sum = f32(sum + x[t * features + f]);
        const mean = f32(sum / steps);
        for (let t = first; t < first + steps; t++) {
          const value = x[t * features + f];
          y[2 * t * features + f] = stored(value, f);
          y[(2 * t + 1) * features + f] = stored(
            tanh(f32(f32(value - mean) * boost)),
            features + f,
          );
        }
      }
    }
  };
}

const amplifyFloat = defineKernel({
  name: 'amplify_float',
  about: `${ABOUT}.`,
  fields: FIELDS,
  needs: [TANH],
  codeBytes: 240,
  body: body((value) => value),
  model: (layer) => model(layer, (value) => value),
});

const amplifyInt8 = defineKernel({
  name: 'amplify_int8',
  about: `${ABOUT}, as int8.`,
  fields: { ...FIELDS, gain: 'float *' },
  output: 'int8_t',
  needs: [TANH, TO_INT8],
  codeBytes: 340,
  body: body((value, feature) => `to_int8(${value} * gain[${feature}])`),
  model: (layer) => model(layer, (value, feature) => toInt8(f32(value * layer.gain[feature]))),
});

export const amplify: CLayer<'amplify'> = {
  lower({ layer, x, shape, wantsInt8, program }) {
    const [lanes, steps, features] = x.shape;
    const fields = { lanes, steps, features, boost: f32(layer.gain) };
    const input = program.asFloat(x);
    if (!wantsInt8)
      return program.call(amplifyFloat, fields, program.value(layer.name, shape), input);
    const grid = program.gridOf(layer.name);
    return program.call(
      amplifyInt8,
      { ...fields, gain: gainOf(grid) },
      program.value(layer.name, shape, grid),
      input,
    );
  },
};
