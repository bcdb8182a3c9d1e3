import { filled, type LayerKind } from './kind.js';

/**
 * MiniRocket's transform, `[1, T, S]` to a plain vector `[dilations, 84, 4]`. Each choice of three peaks is a
 * kernel of nine taps, 2/3 at the peaks and -1/3 elsewhere, run over the zero-padded sum of a few series.
 * A feature is the mean over time of (output - bias) / (2 `RAMP`), held within ± 1/2. That is the paper's
 * share of positive values less a half, with a step so steep as to be nearly sharp: rounding cannot make it jump.
 *
 * `series` is `[dilations, 84, 9]`, padded with -1, and `biases` `[dilations, 84, 4]`. Both are stored flat.
 */
export interface Rocket {
  kind: 'rocket';
  dilations: readonly number[];
}

export const TAPS = 9;
export const MOST_SERIES = 9;
export const BIASES = 4;
export const RAMP = 1 / 1024;

/** Every choice of three taps, in lexicographic order. */
export function peaksOfKernels(): number[][] {
  const peaks = [];
  for (let a = 0; a < TAPS; a++)
    for (let b = a + 1; b < TAPS; b++) for (let c = b + 1; c < TAPS; c++) peaks.push([a, b, c]);
  return peaks;
}

export const KERNELS = 84;

export const rocket: LayerKind<Rocket> = {
  since: 2,
  shape({ dilations }, [lanes, time], { need, whole }) {
    need(lanes === 1, 'one lane');
    whole(dilations.length, ...dilations);
    const fits = dilations.every((dilation) => dilation === 1 || (TAPS - 1) * dilation < time);
    return [1, Number(fits), dilations.length * KERNELS * BIASES];
  },
  weights: ({ dilations }) => [
    filled('series', dilations.length * KERNELS * MOST_SERIES, -1, false),
    filled('biases', dilations.length * KERNELS * BIASES, 0),
  ],
  checkWeights: (_, [, , count], weight) =>
    weight('series').every(
      (index, at) =>
        Number.isInteger(index) && index >= (at % MOST_SERIES ? -1 : 0) && index < count,
    ),
  // An addition counts as half. A kernel adds four values of each of about three series, and four ramps.
  multiplyAdds: ({ dilations }, [, time]) => 10 * dilations.length * KERNELS * time,
};
