import { expect } from 'vitest';

/** Seeded values in [-1, 1), from a generator that shares nothing with the package's own. */
export function noise(length: number, seed = 1) {
  let state = Math.imul(seed + 1, 2654435761);
  return Float32Array.from({ length }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state / 2 ** 31;
  });
}

/** Every value is within `tolerance` x max(1, the largest expected magnitude). NaN fails. */
export function expectClose(actual, expected, tolerance = 1e-5, label = 'values') {
  expect(actual.length, `${label}: length`).toBe(expected.length);
  let scale = 1;
  let worst = 0;
  let at = 0;
  for (let i = 0; i < expected.length; i++) {
    scale = Math.max(scale, Math.abs(expected[i]));
    const error = Math.abs(actual[i] - expected[i]);
    if (!(error <= worst) && !Number.isNaN(worst)) [worst, at] = [error, i];
  }
  const where = `${label}[${at}] is ${actual[at]}, not ${expected[at]}`;
  expect(worst, where).toBeLessThanOrEqual(tolerance * scale);
}
