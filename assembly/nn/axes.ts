// Summing over, repeating along and swapping the middle axes of a tensor.
import { SUM_SPAN } from './blocks';
import { addScaledRow, at, clearRow, copyRow, divideUp, partStart } from './vector';

/**
 * `[outer, count, inner]` to `[outer, parts, inner]`: `scale` times the sum of each part of the
 * middle axis. An item is one span of one row of the result.
 */
export function sumMiddle(
  from: usize,
  to: usize,
  _scratch: usize,
  y: usize,
  x: usize,
  count: usize,
  inner: usize,
  parts: usize,
  scale: f32,
): void {
  const spans = divideUp(inner, SUM_SPAN);
  for (let item = from; item < to; item++) {
    const row = item / spans;
    const offset = (item % spans) * SUM_SPAN;
    const size = min(SUM_SPAN, inner - offset);
    const target = at(y, row * inner + offset);
    const source = at(x, (row / parts) * count * inner + offset);
    const end = partStart(count, (row % parts) + 1, parts);
    clearRow(target, size);
    for (let i = partStart(count, row % parts, parts); i < end; i++) {
      addScaledRow(target, at(source, i * inner), scale, size);
    }
  }
}

/** `[outer, inner]` to `[outer, count, inner]`: `scale` times x from step `first` on, zero before. */
export function repeatMiddle(
  from: usize,
  to: usize,
  _scratch: usize,
  y: usize,
  x: usize,
  count: usize,
  inner: usize,
  first: usize,
  scale: f32,
): void {
  for (let outer = from; outer < to; outer++) {
    const block = at(y, outer * count * inner);
    const model = at(block, first * inner);
    clearRow(block, (first + 1) * inner);
    addScaledRow(model, at(x, outer * inner), scale, inner);
    for (let i = first + 1; i < count; i++) copyRow(at(block, i * inner), model, inner);
  }
}

/** `[outer, a, b, inner]` to `[outer, b, a, inner]`. An item is one `[a, inner]` of the result. */
export function swapMiddle(
  from: usize,
  to: usize,
  _scratch: usize,
  y: usize,
  x: usize,
  a: usize,
  b: usize,
  inner: usize,
): void {
  for (let item = from; item < to; item++) {
    const target = at(y, item * a * inner);
    const source = at(x, ((item / b) * a * b + (item % b)) * inner);
    if (inner == 1) {
      for (let i: usize = 0; i < a; i++) store<u32>(at(target, i), load<u32>(at(source, i * b)));
    } else {
      for (let i: usize = 0; i < a; i++)
        copyRow(at(target, i * inner), at(source, i * b * inner), inner);
    }
  }
}
