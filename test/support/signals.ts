import { noise } from './numbers.js';

export const triad = (sensor, position = undefined) =>
  ['x', 'y', 'z'].map((axis) => ({ name: `${sensor}_${axis}`, sensor, axis, position }));

export function noiseBatch(windows, time, channels, more = {}) {
  return {
    data: noise(windows * time * channels),
    shape: [windows, time, channels],
    rateHz: 50,
    ...more,
  };
}

/** One window of one channel. */
export function single(values, rateHz = 50) {
  return { data: Float32Array.from(values), shape: [1, values.length, 1], rateHz };
}

/** Pushes rows in chunks of the `sizes` in turn, and joins what comes out. */
export function inChunks(rows, sizes, push) {
  const out = [];
  for (let from = 0, turn = 0; from < rows; turn++) {
    const to = Math.min(rows, from + sizes[turn % sizes.length]);
    out.push(...push(from, to));
    from = to;
  }
  return out;
}
