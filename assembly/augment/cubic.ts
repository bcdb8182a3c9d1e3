// Walking along one piece of a spline by forward differences: three additions a step.
//
// A piece is given by the values and slopes at its ends, from `splineSlopes`, with knots one unit
// apart. Each lane is walked from its own u in steps of h.
import { addProduct } from '../nn/vector';

/** Steps before a walk starts afresh, which keeps its rounding errors near 1e-6. */
const LONGEST_WALK: usize = 32;

/** The row at which a walk from row t stops, given where the next piece starts. @inline */
export function walkEnd(t: usize, pieceEnd: usize): usize {
  return min(t + LONGEST_WALK, pieceEnd);
}

/** The first of `time` rows beyond piece number `piece`. @inline */
export function pieceEnd(piece: usize, knots: usize, time: usize): usize {
  if (piece + 2 == knots) return time;
  return <usize>(<i32>((<f64>(<i32>piece + 1) * <f64>(<i32>time - 1)) / <f64>(<i32>knots - 1))) + 1;
}

/** @inline */
export function knotsPerRow(knots: usize, time: usize): f64 {
  return <f64>(<i32>knots - 1) / <f64>max(<i32>time - 1, 1);
}

/** The coefficient of u³. @inline */
export function cubeTerm(rise: v128, slope: v128, nextSlope: v128): v128 {
  return f32x4.sub(f32x4.add(slope, nextSlope), f32x4.add(rise, rise));
}

/** The coefficient of u². @inline */
export function squareTerm(rise: v128, slope: v128, cube: v128): v128 {
  return f32x4.sub(f32x4.sub(rise, slope), cube);
}

/** @inline */
export function valueAt(value: v128, slope: v128, square: v128, cube: v128, u: v128): v128 {
  return addProduct(value, u, addProduct(slope, u, addProduct(square, u, cube)));
}

/** @inline */
export function firstDifference(slope: v128, square: v128, cube: v128, u: v128, h: v128): v128 {
  const inner = addProduct(square, u, cube);
  const next = f32x4.add(u, h);
  // The divided difference between u and u + h, by Horner's rule twice.
  return f32x4.mul(h, addProduct(addProduct(slope, u, inner), next, addProduct(inner, next, cube)));
}

/** @inline */
export function secondDifference(square: v128, cube: v128, u: v128, h: v128): v128 {
  const thrice = f32x4.mul(f32x4.add(u, h), f32x4.splat(3));
  return f32x4.mul(addProduct(square, cube, thrice), f32x4.mul(f32x4.add(h, h), h));
}

/** @inline */
export function thirdDifference(cube: v128, h: v128): v128 {
  return f32x4.mul(cube, f32x4.mul(f32x4.mul(h, f32x4.splat(6)), f32x4.mul(h, h)));
}
