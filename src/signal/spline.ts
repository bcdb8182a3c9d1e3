/** The equations for the slopes of a not-a-knot cubic spline, which is SciPy's `CubicSpline`. */
import { remember } from './remember.js';

/**
 * Factors the tridiagonal system for 3 or more rising `times`. Each row is what the `splineSlopes`
 * kernel multiplies by: two neighbouring differences of values, the slope before, the slope after.
 */
export function splineSystem(times: ArrayLike<number>): Float32Array {
  const last = times.length - 1;
  const system = new Float32Array(4 * times.length);
  for (let row = 0, carried = 0; row <= last; row++) {
    const middle = Math.min(Math.max(row, 1), last - 1);
    const [a, b] = [times[middle] - times[middle - 1], times[middle + 1] - times[middle]];
    let equation = [b, 2 * (a + b), a, (3 * b) / a, (3 * a) / b];
    if (row === 0) {
      // Three points have one parabola; with more, the first two pieces are one cubic.
      equation =
        last === 2
          ? [0, 1, 1, 2 / a, 0]
          : [0, b, a + b, ((3 * a + 2 * b) * b) / (a + b) / a, (a * a) / (a + b) / b];
    } else if (row === last) {
      equation =
        last === 2
          ? [1, 1, 0, 0, 2 / b]
          : [a + b, a, 0, (b * b) / (a + b) / a, ((3 * b + 2 * a) * a) / (a + b) / b];
    }
    const [lower, diagonal, upper, before, after] = equation;
    const pivot = diagonal - lower * carried;
    carried = upper / pivot;
    system.set([before / pivot, after / pivot, -lower / pivot, -carried], 4 * row);
  }
  return system;
}

/** For knots one unit apart. */
export const evenSplineSystem = remember((knots: number) =>
  splineSystem(Float64Array.from({ length: knots }, (_, knot) => knot)),
);
