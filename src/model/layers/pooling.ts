import type { LayerKind } from './kind.js';

/** The stride is the size, and steps left over at the end are dropped. */
export interface MaxPool {
  kind: 'maxPool';
  size: number;
}

export const maxPool: LayerKind<MaxPool> = {
  shape({ size }, [lanes, time, features], { whole }) {
    whole(size);
    return [lanes, Math.floor(time / size), features];
  },
  reach: ({ size }) => ({ size, stride: size, before: 0 }),
};

/** Over time, which leaves one step. */
export interface GlobalPool {
  kind: 'globalPool';
  mode: 'mean' | 'max' | 'last';
}

export const globalPool: LayerKind<GlobalPool> = {
  shape: (_, [lanes, , features]) => [lanes, 1, features],
};
