// Gradients of a 1-D convolution whose dy is nearly all zero, as it is before a global max pool.
// Kernels and their gradients are transposed here, `[filters, taps x channels]`.
import { Geometry } from './geometry';
import { addScaledRow, at, clearRow, get, partStart } from './vector';

/** For each dy of one window that is not zero, adds its multiple of a kernel to x, or the reverse. */
function visit(
  g: Geometry,
  window: usize,
  x: usize,
  kernels: usize,
  dy: usize,
  intoInput: bool,
): void {
  const channels: usize = g.channels;
  const filters: usize = g.filters;
  for (let step = 0; step < g.outWidth; step++) {
    const left = step * g.strideAcross - g.padLeft;
    const firstTap = max(0, -left);
    const size = channels * max(0, min(g.kernelWidth, g.width - left) - firstTap);
    const patch = at(x, (window * g.width + left + firstTap) * channels);
    const row = at(dy, (window * g.outWidth + step) * filters);
    for (let j: usize = 0; j < filters; j += 4) {
      let lanes = i32x4.bitmask(f32x4.ne(get(row, j), f32x4.splat(0)));
      for (; lanes != 0; lanes &= lanes - 1) {
        const filter = j + ctz(lanes);
        if (filter >= filters) break;
        const kernel = at(kernels, (filter * g.kernelWidth + firstTap) * channels);
        const gradient = load<f32>(at(row, filter));
        if (intoInput) addScaledRow(patch, kernel, gradient, size);
        else addScaledRow(kernel, patch, gradient, size);
      }
    }
  }
}

export function sparseInputGradient(
  from: usize,
  to: usize,
  _scratch: usize,
  geometry: usize,
  dx: usize,
  dy: usize,
  kernels: usize,
): void {
  const g = changetype<Geometry>(geometry);
  const size: usize = g.width * g.channels;
  for (let window = from; window < to; window++) {
    clearRow(at(dx, window * size), size);
    visit(g, window, dx, kernels, dy, true);
  }
}

/** One gradient for each part of the windows, to be summed. */
export function sparseKernelGradient(
  from: usize,
  to: usize,
  _scratch: usize,
  geometry: usize,
  partials: usize,
  x: usize,
  dy: usize,
  parts: usize,
): void {
  const g = changetype<Geometry>(geometry);
  const size: usize = g.filters * g.kernelWidth * g.channels;
  for (let part = from; part < to; part++) {
    const partial = at(partials, part * size);
    const end = partStart(g.images, part + 1, parts);
    clearRow(partial, size);
    for (let window = partStart(g.images, part, parts); window < end; window++) {
      visit(g, window, x, partial, dy, false);
    }
  }
}
