import { filled, type LayerKind } from './kind.js';

/**
 * A plain vector to log(`floor` + each class's share of the trees' votes).
 *
 * `roots` is `[trees]`. `nodes` is `[splits, 4]`, stored flat: a feature, a threshold, the child at or
 * below it, and the child above. A root or child is a later split, or -1 - the class that it votes for.
 */
export interface Forest {
  kind: 'forest';
  trees: number;
  /** Of all trees together. */
  splits: number;
  classes: number;
  floor: number;
}

export const NODE_SIZE = 4;

export const forest: LayerKind<Forest> = {
  since: 2,
  shape({ trees, splits, classes, floor }, [lanes, time], { need, whole }) {
    whole(trees, splits, classes);
    need(lanes === 1 && time === 1, 'a plain vector');
    need(floor > 0, 'a floor above 0');
    return [1, 1, classes];
  },
  weights: ({ trees, splits }) => [
    filled('roots', trees, -1, false),
    filled('nodes', NODE_SIZE * splits, 0),
  ],
  checkWeights({ splits, classes }, [, , features], weight) {
    const within = (index: number, from: number, to: number): boolean =>
      Number.isInteger(index) && index >= from && index < to;
    const follows = (child: number, split: number): boolean =>
      within(child, -classes, 0) || within(child, split + 1, splits);
    const isSound = (value: number, at: number): boolean =>
      at % NODE_SIZE === 0
        ? within(value, 0, features)
        : at % NODE_SIZE === 1 || follows(value, Math.floor(at / NODE_SIZE));
    return weight('roots').every((root) => follows(root, -1)) && weight('nodes').every(isSound);
  },
};
