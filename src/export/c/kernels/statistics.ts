/** The parts of the summary of one series. Each writes its statistics `stride` apart. */
import { POWER_FLOOR, SPREAD_FLOOR } from '../../../model/layers/summary.js';
import { f32, type Routine } from '../kernel.js';
import { floatLiteral } from '../text.js';

export const MOMENTS: Routine = {
  // With the library's sqrtf.
  codeBytes: 600,
  source: `
    /*
     * Writes the z-scores of x, and seven statistics: the mean, the deviation, the means of z^3 and z^4,
     * the root mean square of the steps, the second half's mean less the first's, and the share of steps
     * at which z changes sign.
     */
    static void moments(float *y, int stride, float *z, const float *x, int count) {
      const int half = count / 2;
      float early = 0.0f, late = 0.0f, steps = 0.0f, squares = 0.0f, cubes = 0.0f, fourths = 0.0f;
      int crossings = 0;
      /* Sums about the first sample leave a constant series at exactly zero. */
      for (int t = 1; t < count; t++) {
        if (t < half) early += x[t] - x[0];
        else late += x[t] - x[0];
        steps += (x[t] - x[t - 1]) * (x[t] - x[t - 1]);
      }
      const float offset = (early + late) / (float)count;
      for (int t = 0; t < count; t++) {
        z[t] = x[t] - x[0] - offset;
        squares += z[t] * z[t];
      }
      const float spread = sqrtf(squares / (float)count);
      for (int t = 0; t < count; t++) {
        z[t] /= spread + ${floatLiteral(SPREAD_FLOOR)};
        const float square = z[t] * z[t];
        cubes += square * z[t];
        fourths += square * square;
        if (t > 0 && (z[t] > 0.0f) != (z[t - 1] > 0.0f)) crossings++;
      }
      y[0] = x[0] + offset;
      y[stride] = spread;
      y[2 * stride] = cubes / (float)count;
      y[3 * stride] = fourths / (float)count;
      y[4 * stride] = sqrtf(steps / (float)(count - 1));
      y[5 * stride] = late / (float)(count - half) - early / (float)half;
      y[6 * stride] = (float)crossings / (float)(count - 1);
    }`,
};

export function moments(z: Float32Array, x: Float32Array): number[] {
  const count = x.length;
  const half = count >> 1;
  let [early, late, steps, squares, cubes, fourths, crossings] = [0, 0, 0, 0, 0, 0, 0];
  for (let t = 1; t < count; t++) {
    if (t < half) early = f32(early + f32(x[t] - x[0]));
    else late = f32(late + f32(x[t] - x[0]));
    const step = f32(x[t] - x[t - 1]);
    steps = f32(steps + f32(step * step));
  }
  const offset = f32(f32(early + late) / count);
  for (let t = 0; t < count; t++) {
    z[t] = f32(x[t] - x[0]) - offset;
    squares = f32(squares + f32(z[t] * z[t]));
  }
  const spread = f32(Math.sqrt(f32(squares / count)));
  for (let t = 0; t < count; t++) {
    z[t] /= f32(spread + f32(SPREAD_FLOOR));
    const square = f32(z[t] * z[t]);
    cubes = f32(cubes + f32(square * z[t]));
    fourths = f32(fourths + f32(square * square));
    if (t > 0 && z[t] > 0 !== z[t - 1] > 0) crossings++;
  }
  const trend = f32(late / (count - half)) - f32(early / half);
  const roughness = Math.sqrt(f32(steps / (count - 1)));
  return [
    x[0] + offset,
    spread,
    cubes / count,
    fourths / count,
    roughness,
    trend,
    crossings / (count - 1),
  ];
}

export const QUANTILES_OF: Routine = {
  codeBytes: 200,
  source: `
    /* Sorts x by Shell's method, and interpolates it at each of the levels. */
    static void quantiles(float *y, int stride, float *x, int count, const float *levels, int wanted) {
      for (int gap = count / 3 + 1;; gap = gap / 3 + 1) {
        for (int i = gap; i < count; i++) {
          const float value = x[i];
          int at = i;
          for (; at >= gap && x[at - gap] > value; at -= gap) x[at] = x[at - gap];
          x[at] = value;
        }
        if (gap == 1) break;
      }
      for (int i = 0; i < wanted; i++) {
        const float rank = levels[i] * (float)(count - 1);
        const int below = (int)rank < count - 2 ? (int)rank : count - 2;
        y[i * stride] = x[below] + (x[below + 1] - x[below]) * (rank - (float)below);
      }
    }`,
};

export function quantiles(x: Float32Array, levels: Float32Array): Float32Array {
  x.sort();
  return levels.map((level) => {
    const rank = f32(level * (x.length - 1));
    const below = Math.min(Math.trunc(rank), x.length - 2);
    return x[below] + f32(f32(x[below + 1] - x[below]) * f32(rank - below));
  });
}

const LOGARITHM: Routine = {
  codeBytes: 100,
  source: `
    /* ln x from x = 2^n m, with m near 1. It is finite at 0, so that 0 ln 0 is 0. */
    static float logarithm(float x) {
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

function logarithm(x: number): number {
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

export const SPECTRUM: Routine = {
  needs: [LOGARITHM],
  codeBytes: 400,
  source: `
    /*
     * Writes each band's share of the power of z, the strongest bin, its share, and the entropy of the
     * shares. "circle" has a cosine and a sine for each step. It overwrites z and "power".
     */
    static void spectrum(float *y, int stride, float *power, float *z, int count, const float *circle,
                         const int32_t *band_ends, int bands) {
      /* Steps t and count - t have the same cosine and opposite sines, which halves the work. */
      const int pairs = (count - 1) / 2;
      float total = ${floatLiteral(POWER_FLOOR)}, most = 0.0f, entropy = 0.0f;
      int peak = 0;
      for (int t = 1; t <= pairs; t++) {
        const float early = z[t], late = z[count - t];
        z[t] = early + late, z[count - t] = early - late;
      }
      for (int k = 1; k <= count / 2; k++) {
        float real = z[0], imaginary = 0.0f;
        if (count % 2 == 0) real += k % 2 ? -z[count / 2] : z[count / 2];
        for (int t = 1, angle = k; t <= pairs; t++, angle += angle + k < count ? k : k - count) {
          real += z[t] * circle[2 * angle];
          imaginary += z[count - t] * circle[2 * angle + 1];
        }
        power[k - 1] = real * real + imaginary * imaginary;
        total += power[k - 1];
      }
      for (int band = 0, bin = 0; band < bands; band++, y += stride) {
        for (*y = 0.0f; bin < band_ends[band]; bin++) {
          const float share = power[bin] / total;
          if (share > most) most = share, peak = bin;
          entropy -= share * logarithm(share);
          *y += share;
        }
      }
      y[0] = (float)peak, y[stride] = most, y[2 * stride] = entropy;
    }`,
};

export function spectrum(
  power: Float32Array,
  z: Float32Array,
  circle: Float32Array,
  bandEnds: Int32Array,
): number[] {
  const count = z.length;
  const pairs = (count - 1) >> 1;
  let [total, most, entropy, peak, bin] = [f32(POWER_FLOOR), 0, 0, 0, 0];
  for (let t = 1; t <= pairs; t++)
    [z[t], z[count - t]] = [z[t] + z[count - t], z[t] - z[count - t]];
  for (let k = 1; k <= count / 2; k++) {
    let real = count % 2 ? z[0] : f32(z[0] + (k % 2 ? -1 : 1) * z[count / 2]);
    let imaginary = 0;
    for (let t = 1, angle = k; t <= pairs; t++, angle += angle + k < count ? k : k - count) {
      real = f32(real + f32(z[t] * circle[2 * angle]));
      imaginary = f32(imaginary + f32(z[count - t] * circle[2 * angle + 1]));
    }
    power[k - 1] = f32(real * real) + f32(imaginary * imaginary);
    total = f32(total + power[k - 1]);
  }
  const bands = Array.from(bandEnds, (end) => {
    let sum = 0;
    for (; bin < end; bin++) {
      const share = f32(power[bin] / total);
      if (share > most) [most, peak] = [share, bin];
      entropy = f32(entropy - f32(share * logarithm(share)));
      sum = f32(sum + share);
    }
    return sum;
  });
  return [...bands, peak, most, entropy];
}
