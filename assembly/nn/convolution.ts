// Convolution of any stride, padding and dilation, as a matrix product over patches. A block of
// patches is gathered into scratch memory, where it stays in cache.
import { addBias } from './activation';
import { CONV_BLOCK } from './blocks';
import { gemm, gemmTransposed, pack, packedSize } from './gemm';
import { Geometry } from './geometry';
import { addRow, at, clearRow, copyRow, partStart } from './vector';

/** @inline */
function patchSize(g: Geometry): usize {
  return g.kernelHeight * g.kernelWidth * g.channels;
}

/**
 * Copies the patches of `count` output positions out of the images, or with `scatter` adds them
 * into the images.
 */
function movePatches(
  g: Geometry,
  patches: usize,
  images: usize,
  first: usize,
  count: usize,
  scatter: bool,
): void {
  const channels: usize = g.channels;
  const width = g.width;
  const taps = g.kernelWidth;
  let column = <i32>first % g.outWidth;
  let row = (<i32>first / g.outWidth) % g.outHeight;
  let image = <i32>first / g.outWidth / g.outHeight;
  for (let i: usize = 0; i < count; i++) {
    const left = column * g.strideAcross - g.padLeft;
    for (let down = 0; down < g.kernelHeight; down++) {
      const y = row * g.strideDown - g.padTop + down * g.dilationDown;
      const inside = <u32>y < <u32>g.height;
      // Away from the edges, a row of the patch is one run of memory.
      const run = g.dilationAcross == 1 && left >= 0 && left + taps <= width ? taps : 1;
      const size = channels * run;
      for (let across = 0; across < taps; across += run, patches = at(patches, size)) {
        const x = left + across * g.dilationAcross;
        if (inside && <u32>x < <u32>width) {
          const pixel = at(images, channels * ((image * g.height + y) * width + x));
          if (scatter) addRow(pixel, patches, size);
          else copyRow(patches, pixel, size);
        } else if (!scatter) {
          clearRow(patches, size);
        }
      }
    }
    if (++column < g.outWidth) continue;
    column = 0;
    if (++row < g.outHeight) continue;
    row = 0;
    image++;
  }
}

/** y = rectify(x * kernel + bias), for blocks `from` to `to`. The kernel is packed. */
export function convolve(
  from: usize,
  to: usize,
  scratch: usize,
  geometry: usize,
  y: usize,
  x: usize,
  kernel: usize,
  bias: usize,
  slope: f32,
): void {
  const g = changetype<Geometry>(geometry);
  const size = patchSize(g);
  const filters: usize = g.filters;
  const end = min<usize>(to * CONV_BLOCK, g.images * g.outHeight * g.outWidth);
  for (let first = from * CONV_BLOCK; first < end; first += CONV_BLOCK) {
    const count = min(CONV_BLOCK, end - first);
    movePatches(g, scratch, x, first, count, false);
    gemm(at(y, first * filters), filters, scratch, size, kernel, count, size, filters, false);
    addBias(first, first + count, 0, y, bias, filters, slope);
  }
}

/** dx of images `from` to `to`. The kernel is packed transposed. */
export function convolutionInputGradient(
  from: usize,
  to: usize,
  scratch: usize,
  geometry: usize,
  dx: usize,
  dy: usize,
  kernel: usize,
): void {
  const g = changetype<Geometry>(geometry);
  const size = patchSize(g);
  const filters: usize = g.filters;
  const image: usize = g.height * g.width * g.channels;
  const positions: usize = g.outHeight * g.outWidth;
  for (let i = from; i < to; i++) {
    clearRow(at(dx, i * image), image);
    const end = (i + 1) * positions;
    for (let first = i * positions; first < end; first += CONV_BLOCK) {
      const count = min(CONV_BLOCK, end - first);
      gemm(scratch, size, at(dy, first * filters), filters, kernel, count, filters, size, false);
      movePatches(g, scratch, dx, first, count, true);
    }
  }
}

/** One kernel gradient for each part of the output positions, to be summed. */
export function convolutionKernelGradient(
  from: usize,
  to: usize,
  scratch: usize,
  geometry: usize,
  partials: usize,
  x: usize,
  dy: usize,
  parts: usize,
): void {
  const g = changetype<Geometry>(geometry);
  const size = patchSize(g);
  const filters: usize = g.filters;
  const positions: usize = g.images * g.outHeight * g.outWidth;
  const packedPatches = at(scratch, packedSize(CONV_BLOCK, size));
  const packedDy = at(packedPatches, packedSize(CONV_BLOCK, size));
  for (let part = from; part < to; part++) {
    const partial = at(partials, part * size * filters);
    const start = partStart(positions, part, parts);
    const end = partStart(positions, part + 1, parts);
    for (let first = start; first < end; first += CONV_BLOCK) {
      const count = min(CONV_BLOCK, end - first);
      movePatches(g, scratch, x, first, count, false);
      pack(packedPatches, scratch, size, count, size);
      pack(packedDy, at(dy, first * filters), filters, count, filters);
      gemmTransposed(
        partial,
        filters,
        packedPatches,
        packedDy,
        count,
        size,
        count,
        filters,
        first > start,
      );
    }
  }
}
