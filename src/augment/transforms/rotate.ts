import { triadsOf } from '../../signal/channels.js';
import { draw } from '../draws.js';
import { choice, flag, number } from '../options.js';
import { eachWindow, type Site, type Stream } from '../stream.js';
import { define } from '../transform.js';

/** As assembly/augment/rotate.ts numbers them. */
const KINDS = ['x', 'y', 'z', 'sphere', 'cube', 'anyOrientation', 'rightAngles'] as const;

/** Rotates every triad: those of one device together, unless `perTriad`. Scalar channels stay. */
export function rotateTriads(
  site: Site,
  kind: (typeof KINDS)[number],
  maxDegrees: number,
  perTriad: boolean,
): Stream {
  const { kernels, time, channelCount, channels } = site.frame;
  const triads = triadsOf(channels ?? channelCount);
  const owners = triads.map(({ device }, index) => (perTriad ? index : device));
  const rotations = Math.max(-1, ...owners) + 1;
  const matrices = draw(site, 9 * rotations, (...where) =>
    kernels.drawRotations(...where, rotations, KINDS.indexOf(kind), maxDegrees / 360),
  );
  const plain =
    rotations === 1 &&
    3 * triads.length === channelCount &&
    triads.every(({ columns: [x, y, z] }) => y === x + 1 && z === x + 2);

  return eachWindow(site, {
    inPlace: plain || 'only',
    drawn(window) {
      // Kernels hold a matrix by columns, and people read one by rows.
      const values = matrices.row(window);
      const transposed = (i: number): number => i - (i % 9) + 3 * (i % 3) + Math.floor((i % 9) / 3);
      return { matrices: values.map((_, i) => values[transposed(i)]) };
    },
    apply(y, x, first, count) {
      if (plain)
        return kernels.rotateWindows(y, x, matrices.at(first), count, time * triads.length);
      triads.forEach(({ columns: [a, b, c] }, index) => {
        const matrix = matrices.at(first) + 4 * 9 * owners[index];
        kernels.rotateTriads(y, matrix, 9 * rotations, a, b, c, count, time, channelCount);
      });
    },
  });
}

/**
 * The device worn at another angle. With no options every orientation is as likely, which erases
 * posture; where the placement is known, `maxDegrees` near 25 usually does better. It must come
 * before any scaling of single axes.
 */
export const rotate = define({
  name: 'rotate',
  options: {
    /** A uniform angle up to this, either way. Default with an `axis`: 180. */
    maxDegrees: number(undefined, 0, 180),
    /** One of the device's axes, or drawn from a `sphere` (the default) or, as in the papers, a `cube`. */
    axis: choice(undefined, ['x', 'y', 'z', 'sphere', 'cube']),
    /** Rotates each triad separately, as the papers' code does and no rigid device can. */
    perTriad: flag(),
  },
  bind({ maxDegrees, axis, perTriad }, site) {
    const kind = axis ?? (maxDegrees === undefined ? 'anyOrientation' : 'sphere');
    return rotateTriads(site, kind, maxDegrees ?? 180, perTriad);
  },
});
