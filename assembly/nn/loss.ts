// Softmax cross-entropy with its gradient in the same pass. The contrastive losses are this loss
// with targets that come from group numbers.
//
// A row's loss is a + b log(c). Each row writes a, b and c to `terms`, and the caller takes the logs.
import { exp } from './math';
import { addProduct, at, copyRow, get, lanesBefore, put, sumOfLanes } from './vector';

// Far enough below any logit that its exponential vanishes, and still finite when multiplied by 0.
const EXCLUDED: f32 = -1e30;

function crossEntropyRow(
  gradient: usize,
  terms: usize,
  logits: usize,
  targets: usize,
  columns: usize,
  scale: f32,
): void {
  let highest = f32x4.splat(EXCLUDED);
  for (let j: usize = 0; j < columns; j += 4) {
    highest = f32x4.pmax(highest, v128.bitselect(get(logits, j), highest, lanesBefore(j, columns)));
  }
  highest = f32x4.pmax(highest, v128.shuffle<f32>(highest, highest, 2, 3, 0, 1));
  highest = f32x4.pmax(highest, v128.shuffle<f32>(highest, highest, 1, 0, 3, 2));
  const factor = f32x4.splat(scale);
  let total = f32x4.splat(0);
  let weight = total;
  let agreement = total;
  for (let j: usize = 0; j < columns; j += 4) {
    const real = lanesBefore(j, columns);
    const shifted = v128.and(f32x4.mul(f32x4.sub(get(logits, j), highest), factor), real);
    const target = v128.and(get(targets, j), real);
    // Dropping what is below e^-60 keeps subnormal numbers, which are slow, out of the gradient.
    const power = v128.andnot(v128.and(exp(shifted), real), f32x4.lt(shifted, f32x4.splat(-60)));
    put(gradient, j, columns, power);
    total = f32x4.add(total, power);
    weight = f32x4.add(weight, target);
    agreement = addProduct(agreement, target, shifted);
  }
  store<f32>(terms, -sumOfLanes(agreement));
  store<f32>(terms, sumOfLanes(weight), 4);
  store<f32>(terms, sumOfLanes(total), 8);
  const share = f32x4.splat(sumOfLanes(weight) / sumOfLanes(total));
  for (let j: usize = 0; j < columns; j += 4) {
    put(
      gradient,
      j,
      columns,
      f32x4.mul(f32x4.sub(f32x4.mul(get(gradient, j), share), get(targets, j)), factor),
    );
  }
}

/** Rows `from` to `to`, against `targets` of the same shape as the logits. */
export function crossEntropy(
  from: usize,
  to: usize,
  _scratch: usize,
  gradient: usize,
  terms: usize,
  logits: usize,
  targets: usize,
  columns: usize,
): void {
  for (let i = from; i < to; i++) {
    crossEntropyRow(
      at(gradient, i * columns),
      at(terms, 3 * i),
      at(logits, i * columns),
      at(targets, i * columns),
      columns,
      1,
    );
  }
}

/**
 * Rows `from` to `to` of `scale` times the scores. A row's target is even over the columns of its
 * group. With `excludeSelf`, the diagonal is neither a positive nor a negative.
 */
export function contrast(
  from: usize,
  to: usize,
  scratch: usize,
  gradient: usize,
  terms: usize,
  scores: usize,
  rowGroups: usize,
  columnGroups: usize,
  columns: usize,
  scale: f32,
  excludeSelf: bool,
): void {
  const targets = at(scratch, columns);
  for (let i = from; i < to; i++) {
    const group = v128.load32_splat(at(rowGroups, i));
    let positives = f32x4.splat(0);
    copyRow(scratch, at(scores, i * columns), columns);
    for (let j: usize = 0; j < columns; j += 4) {
      const same = v128.and(i32x4.eq(get(columnGroups, j), group), lanesBefore(j, columns));
      const target = v128.and(same, f32x4.splat(1));
      put(targets, j, columns, target);
      positives = f32x4.add(positives, target);
    }
    let count = sumOfLanes(positives);
    if (excludeSelf) {
      count -= load<f32>(at(targets, i));
      store<f32>(at(targets, i), 0);
      store<f32>(at(scratch, i), EXCLUDED);
    }
    const share = f32x4.splat(1 / max<f32>(count, 1));
    for (let j: usize = 0; j < columns; j += 4)
      put(targets, j, columns, f32x4.mul(get(targets, j), share));
    crossEntropyRow(at(gradient, i * columns), at(terms, 3 * i), scratch, targets, columns, scale);
  }
}
