/** Sums, repeats and swaps along the middle axes of a tensor, whatever its own shape says. */
import type { Tensor } from '@tensorflow/tfjs-core';
import { SUM_SPAN } from '../../wasm/generated/blocks.js';
import { allocate, launch, partsOf, type Stored } from './heap.js';

type Three = readonly [outer: number, count: number, inner: number];

/** `scale` times the sum over `count`, in the given shape. */
export function sumMiddle(
  x: Stored,
  [outer, count, inner]: Three,
  shape: readonly number[],
  scale = 1,
): Tensor {
  const rows = outer * Math.ceil(inner / SUM_SPAN);
  // A long sum with few results is shared among threads in parts, which also loses less to rounding.
  const parts = rows < 16 ? partsOf(count, 64) : 1;
  const y = allocate(parts > 1 ? [outer, parts, inner] : shape);
  launch(
    'sumMiddle',
    { items: rows * parts, work: outer * count * inner },
    y,
    x,
    count,
    inner,
    parts,
    scale,
  );
  return parts > 1 ? sumMiddle(y, [outer, parts, inner], shape) : y;
}

/** The sum of partial results, which lie one after another. */
export function sumParts(partials: Stored, parts: number, shape: readonly number[]): Tensor {
  return sumMiddle(partials, [1, parts, shape.reduce((a, b) => a * b, 1)], shape);
}

/** `scale` times `[outer, inner]` at every step from `first` on, and zero before. */
export function repeatMiddle(
  x: Stored,
  [outer, count, inner]: Three,
  first: number,
  scale: number,
): Tensor {
  const y = allocate([outer, count, inner]);
  launch('repeatMiddle', { items: outer, work: y.size }, y, x, count, inner, first, scale);
  return y;
}

/** `[outer, a, b, inner]` to `[outer, b, a, inner]`, in the given shape. */
export function swapMiddle(
  x: Stored,
  [outer, a, b, inner]: readonly number[],
  shape: readonly number[],
): Tensor {
  const y = allocate(shape);
  launch('swapMiddle', { items: outer * b, work: y.size }, y, x, a, b, inner);
  return y;
}
