import { filled, stepByStep, type Activation, type LayerKind } from './kind.js';

/** `gamma`, `beta`, and the untrained `mean` and `variance`, each `[features]`. */
export interface BatchNorm {
  kind: 'batchNorm';
  activation?: Activation;
}

/** PyTorch's value. */
export const BATCH_NORM_EPSILON = 1e-5;

/** What a batch norm multiplies by, once it has subtracted the mean. */
export function normScale(gamma: Float32Array, variance: Float32Array): Float32Array {
  return gamma.map((value, i) => value / Math.sqrt(variance[i] + BATCH_NORM_EPSILON));
}

export const batchNorm: LayerKind<BatchNorm> = {
  shape: (_, input) => input,
  weights: (_, [, , features]) => [
    filled('gamma', features, 1),
    filled('beta', features, 0),
    filled('mean', features, 0, false),
    filled('variance', features, 1, false),
  ],
  reach: stepByStep,
};
