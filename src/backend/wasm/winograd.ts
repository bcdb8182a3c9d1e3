/** 1-D convolution of stride 1 with under half the multiplications. See assembly/nn/winograd.ts. */
import type { Tensor } from '@tensorflow/tfjs-core';
import { sumParts } from './axes.js';
import { geometryAt, isSequence, workOf, type Geometry } from './geometry.js';
import { allocate, floatsOf, launch, packedSize, partsOf, type Stored } from './heap.js';

/** Transformed rows in a block of windows: enough to repay reading the kernel, and within the L2 cache. */
const BLOCK_ROWS = 64;

const wide = (channels: number): boolean => channels >= 16 && channels % 4 === 0;

/** With fewer steps, or fewer values under the kernel, the transforms cost more than they save. */
export function suits(g: Geometry): boolean {
  return (
    isSequence(g) &&
    g.strideWidth === 1 &&
    g.filterWidth >= 3 &&
    g.outWidth >= 3 &&
    g.inChannels >= 3 &&
    g.inChannels * g.filterWidth >= 48 &&
    wide(g.outChannels)
  );
}

/** For the input's gradient, whose output has the input's channels. */
export function suitsBackward(g: Geometry): boolean {
  return suits(g) && wide(g.inChannels);
}

export function sizesOf(
  g: Geometry,
): Record<'groups' | 'points' | 'rows' | 'block' | 'scratch', number> {
  const groups = Math.ceil((g.filterWidth - 1) / 4);
  const rows = Math.ceil(g.outWidth / 4) + groups - 1;
  const block = Math.max(1, Math.floor(BLOCK_ROWS / rows));
  const planes = (columns: number): number =>
    8 * (packedSize(block * rows, columns) + 16) + columns + 4;
  const scratch = planes(g.inChannels) + planes(g.outChannels);
  return { groups, points: g.filterWidth % 4 === 1 ? 8 : 7, rows, block, scratch };
}

function transformKernel(g: Geometry, kernel: Stored, backward: boolean): Tensor {
  const { groups, points } = sizesOf(g);
  const [from, to] = backward ? [g.outChannels, g.inChannels] : [g.inChannels, g.outChannels];
  const packed = allocate([points, packedSize(groups * from, to)]);
  const plan = { items: points, work: 4 * packed.size, scratch: groups * from * to };
  launch('winogradKernel', plan, geometryAt(g), packed, kernel, backward);
  return packed;
}

function run(g: Geometry, y: Stored, x: Stored, packed: Stored, bias: Stored, slope: number): void {
  const { block, scratch } = sizesOf(g);
  const plan = { items: Math.ceil(g.batchSize / block), work: workOf(g), scratch };
  launch('winogradConvolve', plan, geometryAt(g), y, x, packed, bias, slope, block);
}

export function convolve(
  g: Geometry,
  y: Stored,
  x: Stored,
  kernel: Stored,
  bias: Stored,
  slope: number,
): void {
  run(g, y, x, transformKernel(g, kernel, false), bias, slope);
}

/** The convolution that takes dy to dx. */
export function reversed(g: Geometry): Geometry {
  return {
    ...g,
    inWidth: g.outWidth,
    outWidth: g.inWidth,
    inChannels: g.outChannels,
    outChannels: g.inChannels,
    padInfo: { ...g.padInfo, left: g.filterWidth - 1 - g.padInfo.left },
  };
}

export function zeros(count: number): Tensor {
  const values = allocate([count]);
  floatsOf(values).fill(0);
  return values;
}

export function inputGradient(g: Geometry, dx: Stored, dy: Stored, kernel: Stored): void {
  run(reversed(g), dx, dy, transformKernel(g, kernel, true), zeros(g.inChannels), 1);
}

export function kernelGradient(g: Geometry, x: Stored, dy: Stored, shape: number[]): Tensor {
  const { groups, points, rows, block, scratch } = sizesOf(g);
  const parts = Math.min(partsOf(g.batchSize * rows, 2 * BLOCK_ROWS), partsOf(g.batchSize, 1));
  const transformed = [points, groups, g.inChannels, g.outChannels];
  const partials = allocate([parts, ...transformed]);
  launch(
    'winogradKernelGradient',
    { items: parts, work: workOf(g), scratch },
    geometryAt(g),
    partials,
    x,
    dy,
    parts,
    block,
  );
  return tapGradient(g, sumParts(partials, parts, transformed), shape);
}

/** The kernel's gradient, from that of the transformed kernel. */
export function tapGradient(g: Geometry, transformed: Stored, shape: number[]): Tensor {
  const taps = allocate(shape);
  const plan = { items: g.filterWidth, work: 8 * taps.size };
  launch('winogradTapGradient', plan, geometryAt(g), taps, transformed);
  return taps;
}
