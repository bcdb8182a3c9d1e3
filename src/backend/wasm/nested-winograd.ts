/**
 * 1-D convolution by a long kernel, with Winograd's method applied twice: 49 multiplications for every
 * 256 at 16 taps. See assembly/nn/winograd-planes.ts.
 */
import type { Tensor } from '@tensorflow/tfjs-core';
import { geometryAt, type Geometry } from './geometry.js';
import { allocate, floatsOf, launch, type Stored } from './heap.js';
import * as winograd from './winograd.js';

/** With fewer groups or tiles, the second transforms cost more than they save. */
export function suits(g: Geometry): boolean {
  const wide = g.inChannels >= 32 && g.outChannels >= 32;
  const long = g.filterWidth >= 14 && Math.min(g.inWidth, g.outWidth) >= 32;
  return wide && long && winograd.suitsBackward(g);
}

/** The convolution over tiles at one point. */
function innerOf(g: Geometry): Geometry {
  const { groups, rows } = winograd.sizesOf(g);
  const padInfo = { ...g.padInfo, left: 0 };
  return { ...g, filterWidth: groups, inWidth: rows, outWidth: rows - groups + 1, padInfo };
}

interface Planes {
  all: Tensor;
  /** Floats from one plane to the next. */
  stride: number;
  at(point: number): Stored;
}

function planesOf(size: number, gap = 0): Planes {
  const stride = size + gap;
  const all = allocate([8, stride]);
  return {
    all,
    stride,
    at: (point) => ({ dataId: all.dataId, shape: [size], from: point * stride }),
  };
}

/** A cache line, which keeps the planes out of each other's cache sets. */
const GAP = 16;

function spread(name: 'inputPlanes' | 'gradientPlanes', g: Geometry, values: Stored): Planes {
  const { inWidth, outWidth } = innerOf(g);
  const [rows, columns] =
    name === 'inputPlanes' ? [inWidth, g.inChannels] : [outWidth, g.outChannels];
  const planes = planesOf(g.batchSize * rows * columns, GAP);
  const plan = { items: g.batchSize, work: planes.all.size, scratch: columns };
  launch(name, plan, geometryAt(g), planes.all, planes.stride, values);
  return planes;
}

function spreadKernel(g: Geometry, kernel: Stored, backward: boolean): Planes {
  const { groups, points } = winograd.sizesOf(g);
  const planes = planesOf(groups * g.inChannels * g.outChannels);
  const plan = { items: points, work: 4 * planes.all.size };
  launch('kernelPlanes', plan, geometryAt(g), planes.all, kernel, backward);
  return planes;
}

function run(
  g: Geometry,
  y: Stored,
  x: Stored,
  { bias, slope }: { bias: Stored; slope: number },
  convolveAt: (point: number, products: Stored, inputs: Stored) => void,
): void {
  const inputs = spread('inputPlanes', g, x);
  const products = planesOf(g.batchSize * innerOf(g).outWidth * g.outChannels, GAP);
  for (let point = 0; point < winograd.sizesOf(g).points; point++) {
    convolveAt(point, products.at(point), inputs.at(point));
  }
  const plan = { items: g.batchSize, work: products.all.size };
  launch('outputOfPlanes', plan, geometryAt(g), y, products.all, products.stride, bias, slope);
}

export function convolve(
  g: Geometry,
  y: Stored,
  x: Stored,
  kernel: Stored,
  bias: Stored,
  slope: number,
): void {
  const [kernels, noBias] = [spreadKernel(g, kernel, false), winograd.zeros(g.outChannels)];
  run(g, y, x, { bias, slope }, (point, products, inputs) =>
    winograd.convolve(innerOf(g), products, inputs, kernels.at(point), noBias, 1),
  );
}

export function inputGradient(g: Geometry, dx: Stored, dy: Stored, kernel: Stored): void {
  const kernels = spreadKernel(g, kernel, true);
  const backward = winograd.reversed(g);
  const inner = winograd.reversed(innerOf(backward));
  const plain = { bias: winograd.zeros(g.inChannels), slope: 1 };
  run(backward, dx, dy, plain, (point, products, inputs) =>
    winograd.inputGradient(inner, products, inputs, kernels.at(point)),
  );
}

export function kernelGradient(g: Geometry, x: Stored, dy: Stored, shape: number[]): Tensor {
  const { groups, points } = winograd.sizesOf(g);
  const [inputs, gradients] = [spread('inputPlanes', g, x), spread('gradientPlanes', g, dy)];
  const size = groups * g.inChannels * g.outChannels;
  const transformed = allocate([points, size]);
  for (let point = 0; point < points; point++) {
    const own = winograd.kernelGradient(innerOf(g), inputs.at(point), gradients.at(point), [size]);
    floatsOf(transformed).set(floatsOf(own), point * size);
  }
  return winograd.tapGradient(g, transformed, shape);
}
