/** MiniRocket's transform. A kernel's output is its three peaks less a third of all nine taps. */
import type { PlainKernels } from './kernels.js';

// As src/model/layers/rocket.ts has them.
const TAPS = 9;
const MOST_SERIES = 9;
const BIASES = 4;
const RAMP = 1 / 1024;

export const rocketKernels: PlainKernels<'rocket' | 'rocketScratch'> = (memory) => ({
  // For each series a row with room for four taps on each side, and its shared sums; then one output.
  rocketScratch: (time: number, channels: number): number =>
    (3 * channels + 1) * time + channels * 8,

  rocket(
    y: number,
    x: number,
    scratch: number,
    dilations: number,
    series: number,
    biases: number,
    time: number,
    channels: number,
    dilationCount: number,
  ): void {
    const { floats } = memory;
    const margin = (time >> 1) + 4;
    const size = 3 * time + 8;
    const output = (scratch >> 2) + channels * size;
    const rowOf = (channel: number): number => (scratch >> 2) + channel * size + margin;
    const shared = time + margin;
    for (let channel = 0; channel < channels; channel++) {
      for (let t = 0; t < time; t++)
        floats[rowOf(channel) + t] = floats[(x >> 2) + t * channels + channel];
    }

    let kernel = 0;
    const pool = (a: number, b: number, c: number): void => {
      floats.fill(0, output, output + time);
      for (let i = 0; i < MOST_SERIES; i++) {
        const channel = floats[(series >> 2) + kernel * MOST_SERIES + i];
        if (channel < 0) break;
        for (let t = 0, at = rowOf(channel); t < time; t++, at++) {
          floats[output + t] +=
            floats[at + a] + floats[at + b] + floats[at + c] + floats[at + shared];
        }
      }
      for (let feature = kernel * BIASES; feature < (kernel + 1) * BIASES; feature++) {
        const bias = floats[(biases >> 2) + feature];
        let sum = 0;
        for (let t = 0; t < time; t++) {
          const excess = floats[output + t] - bias;
          sum += excess > RAMP ? RAMP : excess < -RAMP ? -RAMP : excess;
        }
        floats[(y >> 2) + feature] = sum / (2 * RAMP * time);
      }
      kernel++;
    };

    for (let index = 0; index < dilationCount; index++) {
      const step = floats[(dilations >> 2) + index];
      const [first, end] = [-4 * step, (TAPS - 4) * step];
      for (let channel = 0; channel < channels; channel++) {
        for (let t = 0, at = rowOf(channel); t < time; t++, at++) {
          let sum = 0;
          for (let tap = first; tap < end; tap += step) sum += floats[at + tap];
          floats[at + shared] = sum / -3;
        }
      }
      for (let a = first; a < end; a += step) {
        for (let b = a + step; b < end; b += step) {
          for (let c = b + step; c < end; c += step) pool(a, b, c);
        }
      }
    }
  },
});
