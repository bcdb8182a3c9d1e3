/** The values that a transform draws: a row for each window of the batch, in the kernels' memory. */
import { deriveKey } from '../signal/random.js';
import type { Site } from './stream.js';

export interface Draws {
  /** The address of a window's row. Later windows' rows follow it. */
  at(window: number): number;
  row(window: number): number[];
  /** The first of a window's row. */
  value(window: number): number;
}

/** `fill` calls a drawing kernel, which takes these four arguments first. */
export function draw(
  { frame, key, offset }: Site,
  size: number,
  fill: (y: number, key: number, first: number, count: number) => void,
): Draws {
  const address = frame.space.reserve(frame.windows * size);
  fill(address, key, offset, frame.windows);
  const at = (window: number): number => address + 4 * size * window;
  return {
    at,
    value: (window) => frame.space.read(at(window)),
    row: (window) => Array.from(frame.space.view(at(window), size)),
  };
}

export function drawNormal(site: Site, size: number, mean: number, sigma: number): Draws {
  return draw(site, size, (...where) => site.frame.kernels.drawNormal(...where, size, mean, sigma));
}

export function drawUniform(site: Site, size: number, least = 0, most = 1): Draws {
  return draw(site, size, (...where) =>
    site.frame.kernels.drawUniform(...where, size, least, most),
  );
}

/** A value in [0, 1) for each window, for choices made in TypeScript. `purpose` sets it apart. */
export function chances({ frame, key, offset }: Site, purpose: number): Float32Array {
  const { space, kernels, windows } = frame;
  return space.scoped(() => {
    const address = space.reserve(windows);
    // Members of a combinator take the parts from 0 up.
    kernels.drawUniform(address, deriveKey(key, -1 - purpose), offset, windows, 1, 0, 1);
    return space.view(address, windows).slice();
  });
}
