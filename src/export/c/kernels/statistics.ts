/** The parts of the summary of one series. Each writes its statistics `stride` apart. */
import { POWER_FLOOR, SPREAD_FLOOR } from '../../../model/layers/summary.js';
import { f32, type Routine } from '../kernel.js';
import { logarithm, LOGARITHM } from './math.js';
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

/** For each bin, what `powers` multiplies by. The upper half is mirrored, and the end is filled up with zeros. */
export function resonances(count: number): Float32Array {
  return new Float32Array((count >> 1) + 3).map((_, bin) => {
    const cycles = Math.min(bin + 1, Math.max(0, count / 2 - bin - 1));
    return -4 * Math.sin((Math.PI * cycles) / count) ** 2;
  });
}

export const SPECTRUM: Routine = {
  needs: [LOGARITHM],
  codeBytes: 620,
  source: `
    /*
     * The power of z in some bins, four at a time, by Reinsch's form of Goertzel's recurrence. It is
     * accurate up to a quarter of the rate. A bin's resonance is -4 sin^2(its angle a step / 2).
     */
    static void powers(float *power, const float *z, int count, const float *resonance, int bins) {
      for (int bin = 0; bin < bins; bin += 4) {
        const float *r = resonance + bin;
        float s0 = 0.0f, s1 = 0.0f, s2 = 0.0f, s3 = 0.0f, d0 = 0.0f, d1 = 0.0f, d2 = 0.0f, d3 = 0.0f;
        for (int t = 0; t < count; t++) {
          d0 = d0 + z[t] + r[0] * s0, s0 += d0;
          d1 = d1 + z[t] + r[1] * s1, s1 += d1;
          d2 = d2 + z[t] + r[2] * s2, s2 += d2;
          d3 = d3 + z[t] + r[3] * s3, s3 += d3;
        }
        const float s[4] = {s0, s1, s2, s3}, d[4] = {d0, d1, d2, d3};
        for (int i = 0; i < 4 && bin + i < bins; i++) {
          power[bin + i] = d[i] * d[i] - r[i] * s[i] * (s[i] - d[i]);
        }
      }
    }

    /*
     * Writes each band's share of the power of z, the strongest bin, its share, and the entropy of the
     * shares. It overwrites z and "power".
     */
    static void spectrum(float *y, int stride, float *power, float *z, int count, const float *resonance,
                         const int32_t *band_ends, int bands) {
      const int low = count / 4;
      float total = ${floatLiteral(POWER_FLOOR)}, most = 0.0f, entropy = 0.0f;
      int peak = 0;
      powers(power, z, count, resonance, low);
      /* Changing every other sign mirrors the upper bins into the accurate range. */
      for (int t = 1; t < count; t += 2) z[t] = -z[t];
      powers(power + low, z, count, resonance + low, count / 2 - low);
      for (int bin = 0; bin < count / 2; bin++) total += power[bin];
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
  resonance: Float32Array,
  bandEnds: Int32Array,
): number[] {
  const count = z.length;
  let [total, most, entropy, peak, bin] = [f32(POWER_FLOOR), 0, 0, 0, 0];
  for (let k = 0; k < count >> 1; k++) {
    if (k === count >> 2) for (let t = 1; t < count; t += 2) z[t] = -z[t];
    const r = resonance[k];
    let s = 0;
    let d = 0;
    for (let t = 0; t < count; t++) {
      d = f32(f32(d + z[t]) + f32(r * s));
      s = f32(s + d);
    }
    power[k] = f32(d * d) - f32(f32(r * s) * f32(s - d));
    total = f32(total + power[k]);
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
