// The outer level of a nested Winograd convolution. At each point, the sum over a long kernel's groups
// is itself a short convolution over tiles, which winograd.ts can do with fewer multiplications again.
// These kernels move whole tensors to and from one plane a point, `plane` floats apart.
import { Geometry } from './geometry';
import { PANEL_BYTES } from './gemm';
import { at, clearRow, divideUp } from './vector';
import { combineTaps, groupsOf, pointsOf } from './winograd';
import { transformGradient, transformInput, transformOutput } from './winograd-transforms';

/** Eight planes of `[windows, tiles + groups - 1, channels]`. `zeros` is scratch for one row. */
export function inputPlanes(
  from: usize,
  to: usize,
  zeros: usize,
  geometry: usize,
  planes: usize,
  plane: usize,
  x: usize,
): void {
  const g = changetype<Geometry>(geometry);
  const channels: usize = g.channels;
  const rows = divideUp(g.outWidth, 4) + groupsOf(g) - 1;
  clearRow(zeros, channels);
  for (let i = from; i < to; i++) {
    const window = at(x, i * g.width * channels);
    for (let row: usize = 0; row < rows; row++) {
      const target = at(planes, (i * rows + row) * channels);
      const first = 4 * <i32>row - g.padLeft;
      transformInput(target, plane << 2, PANEL_BYTES, window, first, g.width, channels, zeros);
    }
  }
}

/** Eight planes of `[windows, tiles, filters]`. `zeros` is scratch for one row. */
export function gradientPlanes(
  from: usize,
  to: usize,
  zeros: usize,
  geometry: usize,
  planes: usize,
  plane: usize,
  dy: usize,
): void {
  const g = changetype<Geometry>(geometry);
  const filters: usize = g.filters;
  const steps = g.outWidth;
  const tiles = divideUp(steps, 4);
  clearRow(zeros, filters);
  for (let i = from; i < to; i++) {
    const window = at(dy, i * steps * filters);
    for (let tile: usize = 0; tile < tiles; tile++) {
      const row = at(planes, (i * tiles + tile) * filters);
      transformGradient(row, plane << 2, PANEL_BYTES, window, 4 * <i32>tile, steps, filters, zeros);
    }
  }
}

/** y, with its bias and rectifier, from planes of `[windows, tiles, filters]`. */
export function outputOfPlanes(
  from: usize,
  to: usize,
  _scratch: usize,
  geometry: usize,
  y: usize,
  planes: usize,
  plane: usize,
  bias: usize,
  slope: f32,
): void {
  const g = changetype<Geometry>(geometry);
  const filters: usize = g.filters;
  const tiles = divideUp(g.outWidth, 4);
  for (let i = from; i < to; i++) {
    for (let tile: usize = 0; tile < tiles; tile++) {
      const target = at(y, (i * g.outWidth + 4 * tile) * filters);
      const source = at(planes, (i * tiles + tile) * filters);
      const steps = g.outWidth - 4 * <i32>tile;
      transformOutput(target, steps, source, plane << 2, pointsOf(g), filters, bias, slope);
    }
  }
}

/**
 * The kernel `[groups, channels, filters]` at points `from` to `to`. With `backward`, it is that of
 * the reversed kernel with its groups reversed once more, which the inner input gradient undoes.
 */
export function kernelPlanes(
  from: usize,
  to: usize,
  _scratch: usize,
  geometry: usize,
  planes: usize,
  kernel: usize,
  backward: bool,
): void {
  const g = changetype<Geometry>(geometry);
  const groups = groupsOf(g);
  const size: usize = g.channels * g.filters;
  for (let point = from; point < to; point++) {
    for (let group: usize = 0; group < groups; group++) {
      const target = at(planes, (point * groups + (backward ? groups - 1 - group : group)) * size);
      combineTaps(g, target, g.filters, kernel, point, group, backward);
    }
  }
}
