import type { LayerKind } from './kind.js';

/**
 * `[1, T, S]` to a plain vector of statistics. With z = (x - mean) / (deviation + `SPREAD_FLOOR`), it
 * has each of these for every series in turn:
 *
 * - the mean, the standard deviation, and the means of z³ and z⁴;
 * - the root mean square of the steps, the mean of the second half less that of the first, and the
 *   share of steps at which z changes sign;
 * - the `QUANTILES`, interpolated linearly;
 * - the share of z's power in each band, of the bins from 1 to T / 2 cycles a window;
 * - the index of the strongest bin, its share, and the entropy of the shares.
 *
 * Then comes the mean product of z for each of the `pairs` of series.
 */
export interface Summary {
  kind: 'summary';
  pairs: readonly (readonly number[])[];
}

export const QUANTILES = [0, 0.1, 0.25, 0.5, 0.75, 0.9, 1];
export const SPREAD_FLOOR = 1e-4;
/** Added to the total power, which is 0 for a constant series. */
export const POWER_FLOOR = 1e-6;

/** Where each of up to eight bands ends. They widen geometrically. */
export function bandEnds(time: number): number[] {
  const bins = Math.floor(time / 2);
  return [...new Set([1, 2, 3, 4, 5, 6, 7, 8].map((band) => Math.round(bins ** (band / 8))))];
}

export const summary: LayerKind<Summary> = {
  since: 2,
  shape({ pairs }, [lanes, time, series], { need }) {
    const isSeries = (index: number): boolean =>
      Number.isInteger(index) && index >= 0 && index < series;
    need(lanes === 1, 'one lane');
    need(
      pairs.every((pair) => pair.length === 2 && pair.every(isSeries)),
      'pairs of its series',
    );
    const statistics = 10 + QUANTILES.length + bandEnds(time).length;
    return [1, time < 2 ? 0 : 1, statistics * series + pairs.length];
  },
  multiplyAdds: (_, [, time, series]) => Math.floor(time / 2) * time * series,
};
