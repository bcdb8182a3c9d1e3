import type { LayerKind } from './kind.js';

/**
 * `[L, T, F]` to `[L, T, 2 F]`: x, and then tanh(`gain` (x - its mean over time)), in which a sway
 * is nearly as large as a stride. It has no weights.
 */
export interface Amplify {
  kind: 'amplify';
  gain: number;
}

export const amplify: LayerKind<Amplify> = {
  shape({ gain }, [lanes, time, features], { need }) {
    need(Number.isFinite(gain) && gain > 0, 'a gain above 0');
    return [lanes, time, 2 * features];
  },
};
