/** A 1-D convolution's gradients where dy is nearly all zero, as it is before a global max pool. */
import type { Tensor } from '@tensorflow/tfjs-core';
import { sumParts, swapMiddle } from './axes.js';
import { geometryAt, isSequence, patchSizeOf, workOf, type Geometry } from './geometry.js';
import { allocate, launch, partsOf, type Stored } from './heap.js';

/** One value at a time is about twelve times slower than the dense kernels. */
const MOST_DENSITY = 0.06;

/** `density` is the share of dy that is not zero. */
export function suits(g: Geometry, density: number): boolean {
  return isSequence(g) && density < MOST_DENSITY;
}

export function inputGradient(g: Geometry, dx: Stored, dy: Stored, kernel: Stored): void {
  const size = patchSizeOf(g);
  const byFilter = swapMiddle(kernel, [1, size, g.outChannels, 1], [g.outChannels, size]);
  launch(
    'sparseInputGradient',
    { items: g.batchSize, work: workOf(g) },
    geometryAt(g),
    dx,
    dy,
    byFilter,
  );
}

export function kernelGradient(g: Geometry, x: Stored, dy: Stored, shape: number[]): Tensor {
  const parts = partsOf(g.batchSize, 16);
  const byFilter = [g.outChannels, patchSizeOf(g)];
  const partials = allocate([parts, ...byFilter]);
  launch(
    'sparseKernelGradient',
    { items: parts, work: workOf(g) },
    geometryAt(g),
    partials,
    x,
    dy,
    parts,
  );
  return swapMiddle(sumParts(partials, parts, byFilter), [1, ...byFilter, 1], shape);
}
