/** Convolution of any geometry, as a matrix product over patches. */
import type { Tensor } from '@tensorflow/tfjs-core';
import { CONV_BLOCK } from '../../wasm/generated/blocks.js';
import { sumParts } from './axes.js';
import { geometryAt, patchSizeOf, positionsOf, workOf, type Geometry } from './geometry.js';
import { allocate, launch, packedSize, partsOf, type Stored } from './heap.js';
import { pack } from './matmul.js';

export function convolve(
  g: Geometry,
  y: Stored,
  x: Stored,
  kernel: Stored,
  bias: Stored,
  slope: number,
): void {
  const packed = pack(kernel, patchSizeOf(g), g.outChannels);
  const plan = {
    items: Math.ceil(positionsOf(g) / CONV_BLOCK),
    work: workOf(g),
    scratch: CONV_BLOCK * patchSizeOf(g),
  };
  launch('convolve', plan, geometryAt(g), y, x, packed, bias, slope);
}

export function inputGradient(g: Geometry, dx: Stored, dy: Stored, kernel: Stored): void {
  const packed = pack(kernel, g.outChannels, patchSizeOf(g), true);
  const plan = { items: g.batchSize, work: workOf(g), scratch: CONV_BLOCK * patchSizeOf(g) };
  launch('convolutionInputGradient', plan, geometryAt(g), dx, dy, packed);
}

export function kernelGradient(g: Geometry, x: Stored, dy: Stored, shape: number[]): Tensor {
  const parts = partsOf(positionsOf(g), 4 * CONV_BLOCK);
  const partials = allocate([parts, ...shape]);
  const scratch =
    2 * packedSize(CONV_BLOCK, patchSizeOf(g)) + packedSize(CONV_BLOCK, g.outChannels);
  launch(
    'convolutionKernelGradient',
    { items: parts, work: workOf(g), scratch },
    geometryAt(g),
    partials,
    x,
    dy,
    parts,
  );
  return sumParts(partials, parts, shape);
}
