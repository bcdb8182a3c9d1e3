/** The two ends of a pipeline: windows from a caller's array, and windows into one. */
import type { Batch } from '../signal/batch.js';
import type { Frame } from '../signal/frame.js';
import type { Stream } from './stream.js';

/** `overwritten` says that the result goes over the batch, so steps must not read it later. */
export function streamOf(frame: Frame, batch: Batch, overwritten: boolean): Stream {
  const { space, kernels, size } = frame;
  const { data, labels, sampleLabels } = batch;
  const address = space.addressOf(data);
  return {
    read(y, _, first, count) {
      if (address === undefined) {
        space.write(y, data.subarray(first * size, (first + count) * size));
      } else if (y !== address + 4 * first * size) {
        kernels.copyValues(y, address + 4 * first * size, count * size);
      }
    },
    address: overwritten ? undefined : address,
    drawn: () => [],
    labels,
    sampleLabels,
  };
}

/** Pulls every window, a tile at a time, into `out`. */
export function drain(frame: Frame, stream: Stream, out: Float32Array): void {
  const { space, tile, windows, size } = frame;
  const address = space.addressOf(out);
  const whole = stream.readAll?.(address);
  if (whole !== undefined) {
    if (whole !== address) out.set(space.view(whole, windows * size));
    return;
  }
  const spare = space.reserve(tile * size);
  const y = address ?? space.reserve(tile * size);
  let view = space.view(y, 0);
  for (let first = 0; first < windows; first += tile) {
    const count = Math.min(tile, windows - first);
    stream.read(address === undefined ? y : y + 4 * first * size, spare, first, count);
    if (address !== undefined) continue;
    // Also true once memory has grown, which empties a view.
    if (view.length !== count * size) view = space.view(y, count * size);
    out.set(view, first * size);
  }
}
