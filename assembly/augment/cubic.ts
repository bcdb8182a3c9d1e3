// Walking along one piece of a spline by forward differences: three additions a step.
//
// A piece is given by a pointer into the output of `splineSlopes`, with knots one unit apart and
// rows `row` bytes long. It is walked from u in steps of h.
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
export function cubeTerm(piece: usize, row: usize): v128 {
  const rise = f32x4.sub(v128.load(piece + 2 * row), v128.load(piece));
  const slopes = f32x4.add(v128.load(piece + row), v128.load(piece + 3 * row));
  return f32x4.sub(slopes, f32x4.add(rise, rise));
}

/** The coefficient of u². @inline */
export function squareTerm(piece: usize, row: usize, cube: v128): v128 {
  const rise = f32x4.sub(v128.load(piece + 2 * row), v128.load(piece));
  return f32x4.sub(f32x4.sub(rise, v128.load(piece + row)), cube);
}

/** @inline */
export function valueAt(piece: usize, row: usize, square: v128, cube: v128, u: f32): v128 {
  const us = f32x4.splat(u);
  const slope = addProduct(v128.load(piece + row), us, addProduct(square, us, cube));
  return addProduct(v128.load(piece), us, slope);
}

/** @inline */
export function firstDifference(
  piece: usize,
  row: usize,
  square: v128,
  cube: v128,
  u: f32,
  h: f32,
): v128 {
  const linear = addProduct(v128.load(piece + row), square, f32x4.splat(2 * u + h));
  return f32x4.mul(addProduct(linear, cube, f32x4.splat(3 * u * (u + h) + h * h)), f32x4.splat(h));
}

/** @inline */
export function secondDifference(square: v128, cube: v128, u: f32, h: f32): v128 {
  return f32x4.mul(addProduct(square, cube, f32x4.splat(3 * (u + h))), f32x4.splat(2 * h * h));
}

/** @inline */
export function thirdDifference(cube: v128, h: f32): v128 {
  return f32x4.mul(cube, f32x4.splat(6 * h * h * h));
}
