// The softmax-weighted sums of attention. Their projections are dense layers, done beforehand.
import { exp } from '../math';
import {
  addProduct,
  addScaledRow,
  at,
  clearRow,
  copyRow,
  get,
  lanesBefore,
  put,
  sumOfLanes,
} from '../vector';

// Beside a largest weight of 1 this adds nothing, and smaller ones make slow subnormal products.
const NEGLIGIBLE: f32 = 1e-20;

function dot(a: usize, b: usize, count: usize): f32 {
  let sum = f32x4.splat(0);
  let j: usize = 0;
  for (; j + 4 <= count; j += 4) sum = addProduct(sum, get(a, j), get(b, j));
  if (j < count) {
    sum = f32x4.add(sum, v128.and(f32x4.mul(get(a, j), get(b, j)), lanesBefore(j, count)));
  }
  return sumOfLanes(sum);
}

/** y += gain x the rows of x, weighted by the softmax of `scores`, which it overwrites. */
function addAttended(
  y: usize,
  x: usize,
  xStride: usize,
  scores: usize,
  rows: usize,
  columns: usize,
  gain: f32,
): void {
  let most = load<f32>(scores);
  for (let i: usize = 1; i < rows; i++) most = max(most, load<f32>(at(scores, i)));
  let total = f32x4.splat(0);
  for (let i: usize = 0; i < rows; i += 4) {
    const weights = exp(f32x4.sub(get(scores, i), f32x4.splat(most)));
    put(scores, i, rows, weights);
    total = f32x4.add(total, v128.and(weights, lanesBefore(i, rows)));
  }
  const factor = gain / sumOfLanes(total);
  for (let i: usize = 0; i < rows; i++) {
    const weight = load<f32>(at(scores, i));
    if (weight < NEGLIGIBLE) continue;
    addScaledRow(y, at(x, i * xStride), factor * weight, columns);
  }
}

/**
 * y = x + gain softmax(query keyᵀ) value across lanes, for `steps` steps. All five have lanes
 * `laneStride` apart, and `scores` has room for `lanes`.
 */
export function attendAcrossLanes(
  y: usize,
  x: usize,
  query: usize,
  key: usize,
  value: usize,
  scores: usize,
  laneStride: usize,
  lanes: usize,
  steps: usize,
  features: usize,
  gain: f32,
): void {
  for (let step: usize = 0; step < steps * features; step += features) {
    for (let lane: usize = 0; lane < lanes; lane++) {
      const row = step + lane * laneStride;
      for (let other: usize = 0; other < lanes; other++) {
        const score = dot(at(query, row), at(key, step + other * laneStride), features);
        store<f32>(at(scores, other), score);
      }
      copyRow(at(y, row), at(x, row), features);
      addAttended(at(y, row), at(value, step), laneStride, scores, lanes, features, gain);
    }
  }
}

/** y = the row at `base`, if that is not 0, + gain x the first `steps` rows of x, weighted. */
export function attentionPool(
  y: usize,
  x: usize,
  base: usize,
  scores: usize,
  scratch: usize,
  steps: usize,
  features: usize,
  gain: f32,
): void {
  if (base == 0) clearRow(y, features);
  else copyRow(y, base, features);
  // A stream keeps the scores for its next window.
  copyRow(scratch, scores, steps);
  addAttended(y, x, features, scratch, steps, features, gain);
}
