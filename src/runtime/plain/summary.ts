/** Statistics of each series in a window. src/model/layers/summary.ts defines them. */
import type { PlainKernels } from './kernels.js';

// As src/model/layers/summary.ts has them.
const SPREAD_FLOOR = 1e-4;
const POWER_FLOOR = 1e-6;
const QUANTILES = 7;

/** Gives the first seven statistics, and writes the z-scores. */
function moments(x: Float32Array, z: Float32Array): number[] {
  const time = x.length;
  const half = time >> 1;
  let [early, late, steps, squares, cubes, fourths, crossings] = [0, 0, 0, 0, 0, 0, 0];
  for (let t = 0; t < time; t++) {
    if (t < half) early += x[t];
    else late += x[t];
    if (t > 0) steps += (x[t] - x[t - 1]) ** 2;
  }
  const mean = (early + late) / time;
  for (let t = 0; t < time; t++) squares += (x[t] - mean) ** 2;
  const spread = Math.sqrt(squares / time);
  for (let t = 0; t < time; t++) {
    z[t] = (x[t] - mean) / (spread + SPREAD_FLOOR);
    cubes += z[t] ** 3;
    fourths += z[t] ** 4;
    if (t > 0 && z[t] > 0 !== z[t - 1] > 0) crossings++;
  }
  const trend = late / (time - half) - early / half;
  return [
    mean,
    spread,
    cubes / time,
    fourths / time,
    Math.sqrt(steps / (time - 1)),
    trend,
    crossings / (time - 1),
  ];
}

function quantiles(sorted: Float32Array, levels: Float32Array): number[] {
  return Array.from(levels, (level) => {
    const rank = level * (sorted.length - 1);
    const below = Math.min(Math.floor(rank), sorted.length - 2);
    return sorted[below] + (sorted[below + 1] - sorted[below]) * (rank - below);
  });
}

/** Each band's share of the power, the strongest bin, its share, and the entropy of the shares. */
function spectrum(z: Float32Array, circle: Float32Array, bandEnds: Float32Array): number[] {
  const time = z.length;
  const powers: number[] = [];
  let total = POWER_FLOOR;
  for (let k = 1; k <= time / 2; k++) {
    let real = 0;
    let imaginary = 0;
    for (let t = 0; t < time; t++) {
      const angle = (k * t) % time;
      real += z[t] * circle[2 * angle];
      imaginary += z[t] * circle[2 * angle + 1];
    }
    powers.push(real * real + imaginary * imaginary);
    total += powers[k - 1];
  }
  let [bin, peak, most, entropy] = [0, 0, 0, 0];
  const bands = Array.from(bandEnds, (end) => {
    let sum = 0;
    for (; bin < end; bin++) {
      const share = powers[bin] / total;
      if (share > most) [peak, most] = [bin, share];
      if (share > 0) entropy -= share * Math.log(share);
      sum += share;
    }
    return sum;
  });
  return [...bands, peak, most, entropy];
}

export const summaryKernels: PlainKernels<'summarize' | 'summaryScratch'> = (memory) => ({
  // One series, a cosine and a sine for each step, and the z-scores of every series.
  summaryScratch: (time: number, series: number): number => time * (3 + series),

  summarize(
    y: number,
    x: number,
    scratch: number,
    table: number,
    time: number,
    series: number,
    bands: number,
    pairs: number,
  ): void {
    const { floats } = memory;
    const view = (address: number, from: number, length: number): Float32Array =>
      floats.subarray((address >> 2) + from, (address >> 2) + from + length);
    const [values, circle] = [view(scratch, 0, time), view(scratch, time, 2 * time)];
    const scoresOf = (index: number): Float32Array => view(scratch, (3 + index) * time, time);
    for (let t = 0; t < time; t++) {
      circle[2 * t] = Math.cos((2 * Math.PI * t) / time);
      circle[2 * t + 1] = Math.sin((2 * Math.PI * t) / time);
    }
    for (let index = 0; index < series; index++) {
      for (let t = 0; t < time; t++) values[t] = floats[(x >> 2) + t * series + index];
      [
        ...moments(values, scoresOf(index)),
        ...quantiles(values.sort(), view(table, 0, QUANTILES)),
        ...spectrum(scoresOf(index), circle, view(table, QUANTILES, bands)),
      ].forEach((statistic, row) => (floats[(y >> 2) + row * series + index] = statistic));
    }
    for (let pair = 0; pair < pairs; pair++) {
      const [a, b] = Array.from(view(table, QUANTILES + bands + 2 * pair, 2), scoresOf);
      const products = a.reduce((sum, score, t) => sum + score * b[t], 0);
      floats[(y >> 2) + (10 + QUANTILES + bands) * series + pair] = products / time;
    }
  },
});
