/**
 * Arithmetic that kernels share. The exponential is our own: the C library's is kilobytes long,
 * and its last bit differs between platforms.
 */
import type { Activation } from '../../../model/layers/kind.js';
import { f32, type Routine, type Values } from '../kernel.js';

export const EXPONENTIAL: Routine = {
  codeBytes: 200,
  source: `
    /* e^x as 2^n e^r, with a Taylor series for the small r. It saturates at e^-87 and e^87. */
    static float exponential(float x) {
      union { uint32_t bits; float value; } power;
      if (x != x) return x;
      x = x < -87.0f ? -87.0f : x > 87.0f ? 87.0f : x;
      const int32_t n = (int32_t)(x * 1.442695f + 127.5f) - 127;
      const float r = x - (float)n * 0.693359375f + (float)n * 2.1219444e-4f;
      float series = r * 0.0013888889f + 0.008333334f;
      series = r * series + 0.041666668f;
      series = r * series + 0.16666667f;
      series = r * series + 0.5f;
      power.bits = (uint32_t)(n + 127) << 23;
      return power.value * (r * r * series + r + 1.0f);
    }`,
};

const SERIES = Float32Array.of(0.008333334, 0.041666668, 0.16666667, 0.5);

export function exponential(value: number): number {
  const x = Math.min(Math.max(value, -87), 87);
  const n = Math.trunc(f32(f32(x * f32(1.442695)) + 127.5)) - 127;
  const r = f32(f32(x - f32(n * 0.693359375)) + f32(n * f32(2.1219444e-4)));
  let series = f32(0.0013888889);
  for (let i = 0; i < SERIES.length; i++) series = f32(f32(r * series) + SERIES[i]);
  return f32(2 ** n * f32(f32(f32(f32(r * r) * series) + r) + 1));
}

export const SIGMOID: Routine = {
  needs: [EXPONENTIAL],
  codeBytes: 30,
  source: `
    static float sigmoid(float x) {
      return 1.0f / (1.0f + exponential(-x));
    }`,
};

export function sigmoid(x: number): number {
  return f32(1 / f32(1 + exponential(-x)));
}

export const TANH: Routine = {
  needs: [EXPONENTIAL],
  codeBytes: 40,
  source: `
    static float hyperbolic_tangent(float x) {
      return 1.0f - 2.0f / (exponential(x + x) + 1.0f);
    }`,
};

export function tanh(x: number): number {
  return f32(1 - f32(2 / f32(exponential(x + x) + 1)));
}

export const ACTIVATE: Routine = {
  needs: [TANH],
  codeBytes: 60,
  source: `
    enum { LINEAR, RELU, LEAKY_RELU, TANH };

    static float activate(float x, int activation) {
      if (activation == RELU) return x < 0.0f ? 0.0f : x;
      if (activation == LEAKY_RELU) return x < 0.0f ? 0.01f * x : x;
      return activation == TANH ? hyperbolic_tangent(x) : x;
    }`,
};

export function activationName(activation: Activation | undefined): string {
  return activation
    ? { relu: 'RELU', leakyRelu: 'LEAKY_RELU', tanh: 'TANH' }[activation]
    : 'LINEAR';
}

export function activate(x: number, activation: string): number {
  if (activation === 'RELU') return x < 0 ? 0 : x;
  if (activation === 'LEAKY_RELU') return x < 0 ? f32(f32(0.01) * x) : x;
  return activation === 'TANH' ? tanh(x) : x;
}

export const SOFTMAX: Routine = {
  needs: [EXPONENTIAL],
  codeBytes: 140,
  source: `
    /* y may be x. */
    static void softmax(float *y, const float *x, int count) {
      float most = x[0], total = 0.0f;
      for (int i = 1; i < count; i++) most = x[i] > most ? x[i] : most;
      for (int i = 0; i < count; i++) {
        y[i] = exponential(x[i] - most);
        total += y[i];
      }
      for (int i = 0; i < count; i++) y[i] /= total;
    }`,
};

export function softmax(y: Values, x: Values): void {
  let [most, total] = [x[0], 0];
  for (let i = 1; i < x.length; i++) most = x[i] > most ? x[i] : most;
  for (let i = 0; i < x.length; i++) {
    y[i] = exponential(f32(x[i] - most));
    total = f32(total + y[i]);
  }
  for (let i = 0; i < x.length; i++) y[i] /= total;
}

export const PROJECT: Routine = {
  codeBytes: 290,
  source: `
    /* y = bias + x W, for W [depth][columns]. The bias may be y, or null for none. */
    static void project(float *y, const float *bias, const float *x, const float *weights, int depth,
                        int columns) {
      int j = 0;
      for (int i = 0; i < columns; i++) y[i] = bias ? bias[i] : 0.0f;
      for (; j + 4 <= columns; j += 4) {
        float s0 = y[j], s1 = y[j + 1], s2 = y[j + 2], s3 = y[j + 3];
        for (int k = 0; k < depth; k++) {
          const float *w = weights + k * columns + j;
          s0 += x[k] * w[0];
          s1 += x[k] * w[1];
          s2 += x[k] * w[2];
          s3 += x[k] * w[3];
        }
        y[j] = s0, y[j + 1] = s1, y[j + 2] = s2, y[j + 3] = s3;
      }
      for (; j < columns; j++) {
        for (int k = 0; k < depth; k++) y[j] += x[k] * weights[k * columns + j];
      }
    }`,
};

/** The lengths of `x` and `y` are the depth and the columns. */
export function project(y: Values, bias: Values | undefined, x: Values, weights: Values): void {
  const columns = y.length;
  if (bias) y.set(bias);
  else y.fill(0);
  for (let k = 0; k < x.length; k++) {
    const value = x[k];
    if (value === 0) continue;
    for (let j = 0, at = k * columns; j < columns; j++) y[j] += f32(value * weights[at + j]);
  }
}

/** The row `index` of rows of `width` values. */
export function rowOf(values: Values, index: number, width: number): Values {
  return values.subarray(index * width, (index + 1) * width);
}

export const TO_INT8: Routine = {
  codeBytes: 40,
  source: `
    /* The nearest whole number from -127 to 127. */
    static int8_t to_int8(float x) {
      return (int8_t)(x > -127.0f ? (int)((x < 127.0f ? x : 127.0f) + 127.5f) - 127 : -127);
    }`,
};

export function toInt8(x: number): number {
  return x > -127 ? Math.trunc(f32(Math.min(x, 127) + 127.5)) - 127 : -127;
}

export const LOGARITHM: Routine = {
  codeBytes: 100,
  source: `
    /* ln x from x = 2^n m, with m near 1. It is finite at 0, so that 0 ln 0 is 0. */
    static inline float logarithm(float x) {
      union { float value; int32_t bits; } m;
      m.value = x;
      const int32_t n = ((m.bits & 0x7fffffff) - 0x3f3504f3) >> 23;
      m.bits = (m.bits & 0x7fffffff) - n * 0x800000;
      const float z = (m.value - 1.0f) / (m.value + 1.0f), square = z * z;
      const float series = ((square * 0.2857143f + 0.4f) * square + 0.6666667f) * square + 2.0f;
      return (float)n * 0.6931472f + z * series;
    }`,
};

const mantissa = new Float32Array(1);
const bits = new Int32Array(mantissa.buffer);

export function logarithm(x: number): number {
  mantissa[0] = x;
  const n = (bits[0] - 0x3f3504f3) >> 23;
  bits[0] -= n * 0x800000;
  const z = f32(f32(mantissa[0] - 1) / f32(mantissa[0] + 1));
  const square = f32(z * z);
  let series = f32(f32(square * f32(0.2857143)) + f32(0.4));
  series = f32(f32(series * square) + f32(0.6666667));
  series = f32(f32(series * square) + 2);
  return f32(f32(n * f32(0.6931472)) + f32(z * series));
}
