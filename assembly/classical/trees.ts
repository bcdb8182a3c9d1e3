// Extremely randomised trees (Geurts, Ernst and Wehenkel 2006): a split is the best of a few random
// features, each cut at one random threshold. The four lanes of a vector try four features at once.
//
// Features are `[groups, windows, 4]`, with the windows in order of class. Splits keep that order, so
// a node's windows of one class are a run.
import { at } from '../nn/vector';
import { integerAt, signedUniforms, streamOf } from '../random/bits';

/** A leaf that waits to be split: its impurity, its first and last window, and where its parent names it. */
const LEAF_BYTES: usize = 16;

/** Groups that are tried in vain before a node's windows count as identical. */
const MOST_TRIES: usize = 64;

/** Floats of scratch memory that `growTrees` takes. */
export function treeScratch(windows: usize, classes: usize, splits: usize): usize {
  return 2 * windows + 2 * classes + 4 * (splits + 2);
}

/** Adds a leaf to a heap of `count`, whose root is the most impure. */
function push(heap: usize, count: usize, leaf: v128): void {
  let index = count;
  for (; index > 0; index = (index - 1) / 2) {
    const parent = v128.load(heap + ((index - 1) / 2) * LEAF_BYTES);
    if (f32x4.extract_lane(parent, 0) >= f32x4.extract_lane(leaf, 0)) break;
    v128.store(heap + index * LEAF_BYTES, parent);
  }
  v128.store(heap + index * LEAF_BYTES, leaf);
}

/** Takes the root from a heap, of which `count` are then left. */
function pop(heap: usize, count: usize): v128 {
  const root = v128.load(heap);
  const last = v128.load(heap + count * LEAF_BYTES);
  let index: usize = 0;
  for (let child: usize = 1; child < count; index = child, child = 2 * child + 1) {
    const left = heap + child * LEAF_BYTES;
    if (child + 1 < count && load<f32>(left + LEAF_BYTES) > load<f32>(left)) child++;
    if (load<f32>(heap + child * LEAF_BYTES) <= f32x4.extract_lane(last, 0)) break;
    v128.store(heap + index * LEAF_BYTES, v128.load(heap + child * LEAF_BYTES));
  }
  v128.store(heap + index * LEAF_BYTES, last);
  return root;
}

/** Lists where each class's run ends, and the class. Gives the end of the list. */
function findRuns(runs: usize, start: usize, end: usize, labels: usize): usize {
  while (start < end) {
    const label = load<u32>(at(labels, load<u32>(start)));
    do start += 4;
    while (start < end && load<u32>(at(labels, load<u32>(start))) == label);
    store<usize>(runs, start);
    store<u32>(runs, label, 4);
    runs += 8;
  }
  return runs;
}

/** Makes a leaf that votes for its heaviest class, and queues it if it is mixed. Gives the heap's count. */
function addLeaf(
  slot: usize,
  start: usize,
  end: usize,
  runs: usize,
  labels: usize,
  weights: usize,
  heap: usize,
  count: usize,
): usize {
  const runsEnd = findRuns(runs, start, end, labels);
  let total: f32 = 0;
  let squares: f32 = 0;
  let most: f32 = 0;
  for (let run = runs, from = start; run < runsEnd; from = load<usize>(run), run += 8) {
    const label = load<u32>(run, 4);
    const weight = <f32>((load<usize>(run) - from) >> 2) * load<f32>(at(weights, label));
    if (weight > most) store<f32>(slot, -1 - <f32>label);
    most = max(most, weight);
    total += weight;
    squares += weight * weight;
  }
  if (runsEnd == runs + 8) return count;
  const leaf = i32x4(0, <i32>start, <i32>end, <i32>slot);
  push(heap, count, f32x4.replace_lane(leaf, 0, total - squares / total));
  return count + 1;
}

/** A threshold for each of four features, somewhere between its least and its greatest value. */
function drawThresholds(group: usize, start: usize, end: usize, uniforms: v128): v128 {
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  for (let entry = start; entry < end; entry += 4) {
    const values = v128.load(group + (load<u32>(entry) << 4));
    low = f32x4.pmin(low, values);
    high = f32x4.pmax(high, values);
  }
  const sum = f32x4.add(f32x4.add(low, high), f32x4.mul(uniforms, f32x4.sub(high, low)));
  return f32x4.mul(sum, f32x4.splat(0.5));
}

/** The higher, the lower the Gini impurity of the two sides. NaN where a side is empty. */
function purities(
  group: usize,
  thresholds: v128,
  start: usize,
  runs: usize,
  runsEnd: usize,
  weights: usize,
): v128 {
  const zero = f32x4.splat(0);
  let left = zero;
  let right = zero;
  let leftSquares = zero;
  let rightSquares = zero;
  for (let run = runs; run < runsEnd; run += 8) {
    const end = load<usize>(run);
    const all = i32x4.splat(<i32>((end - start) >> 2));
    let above = zero;
    for (; start < end; start += 4)
      above = i32x4.sub(above, f32x4.gt(v128.load(group + (load<u32>(start) << 4)), thresholds));
    const weight = v128.load32_splat(at(weights, load<u32>(run, 4)));
    const lower = f32x4.mul(f32x4.convert_i32x4_s(i32x4.sub(all, above)), weight);
    const upper = f32x4.mul(f32x4.convert_i32x4_s(above), weight);
    left = f32x4.add(left, lower);
    right = f32x4.add(right, upper);
    leftSquares = f32x4.add(leftSquares, f32x4.mul(lower, lower));
    rightSquares = f32x4.add(rightSquares, f32x4.mul(upper, upper));
  }
  return f32x4.add(f32x4.div(leftSquares, left), f32x4.div(rightSquares, right));
}

/** Moves the windows above the threshold to the end, keeping their order. Gives where they start. */
function partition(start: usize, end: usize, spare: usize, feature: usize, threshold: f32): usize {
  let lower = start;
  let upper = spare;
  for (let entry = start; entry < end; entry += 4) {
    const window = load<u32>(entry);
    const above = (<usize>(load<f32>(feature + (window << 4)) > threshold)) << 2;
    store<u32>(lower, window);
    store<u32>(upper, window);
    upper += above;
    lower += 4 - above;
  }
  for (let i: usize = 0; spare + i < upper; i += 4) store<u32>(lower + i, load<u32>(spare + i));
  return lower;
}

/**
 * Grows trees `from` to `to`, the most impure leaf first, until they are pure or have `splits` splits.
 * A tree is `splits` + 1 rows of four floats. The first has its count of splits and its root, and each
 * other one a feature, a threshold and two children. A child is a split from 0, or -1 - its class.
 */
export function growTrees(
  from: usize,
  to: usize,
  scratch: usize,
  trees: usize,
  features: usize,
  labels: usize,
  weights: usize,
  windows: usize,
  groups: usize,
  classes: usize,
  tries: usize,
  splits: usize,
  key: u32,
): void {
  const spare = at(scratch, windows);
  const runs = at(spare, windows);
  const heap = at(runs, 2 * classes);
  for (let index = from; index < to; index++) {
    const tree = at(trees, index * 4 * (splits + 1));
    const stream = streamOf(key, index);
    for (let i: usize = 0; i < windows; i++) store<u32>(at(scratch, i), <u32>i);
    let waiting = addLeaf(tree + 4, scratch, spare, runs, labels, weights, heap, 0);
    let made: usize = 0;
    for (let draw: usize = 0; waiting > 0 && made < splits;) {
      const leaf = pop(heap, --waiting);
      const start = <usize>i32x4.extract_lane(leaf, 1);
      const end = <usize>i32x4.extract_lane(leaf, 2);
      const runsEnd = findRuns(runs, start, end, labels);
      const node = at(tree, 4 * (made + 1));
      let best: f32 = 0;
      for (let tried: usize = 0; tried < (best > 0 ? tries : MOST_TRIES); tried++, draw += 3) {
        const chosen = integerAt(stream, draw, groups);
        const group = at(features, 4 * chosen * windows);
        let thresholds = drawThresholds(group, start, end, signedUniforms(stream, draw + 1));
        let scores = purities(group, thresholds, start, runs, runsEnd, weights);
        for (let lane: usize = 0; lane < 4; lane++) {
          if (f32x4.extract_lane(scores, 0) > best) {
            best = f32x4.extract_lane(scores, 0);
            store<f32>(node, <f32>(lane + (chosen << 2)));
            store<f32>(node, f32x4.extract_lane(thresholds, 0), 4);
          }
          scores = v128.shuffle<f32>(scores, scores, 1, 2, 3, 0);
          thresholds = v128.shuffle<f32>(thresholds, thresholds, 1, 2, 3, 0);
        }
      }
      if (best == 0) continue;
      const feature = <usize>load<f32>(node);
      const column = at(features, (feature & ~3) * windows + (feature & 3));
      const middle = partition(start, end, spare, column, load<f32>(node, 4));
      store<f32>(<usize>i32x4.extract_lane(leaf, 3), <f32>made);
      made++;
      waiting = addLeaf(node + 8, start, middle, runs, labels, weights, heap, waiting);
      waiting = addLeaf(node + 12, middle, end, runs, labels, weights, heap, waiting);
    }
    store<f32>(tree, <f32>made);
  }
}
