// exp, tanh and sigmoid on four lanes, within 3e-7 of the true value relative to it. NaN stays NaN.
import { addProduct } from './vector';

// Adding 1.5 x 2^23 rounds to a whole number and leaves it in the low bits; 127 is the exponent bias.
const ROUNDER: f32 = 12582912 + 127;

/** The n of x = n ln 2 + r, still held in the rounder. @inline */
function rounded(x: v128): v128 {
  return addProduct(f32x4.splat(ROUNDER), x, f32x4.splat(1.442695));
}

/** e^r - 1 by its Taylor series, since |r| <= ln 2 / 2. @inline */
function remainderSeries(x: v128, held: v128): v128 {
  const n = f32x4.sub(held, f32x4.splat(ROUNDER));
  // ln 2 in two pieces, the first so short that its product with n is exact.
  const coarse = addProduct(x, n, f32x4.splat(-0.693359375));
  const r = addProduct(coarse, n, f32x4.splat(2.1219444e-4));
  let series = addProduct(f32x4.splat(1.0 / 120), r, f32x4.splat(1.0 / 720));
  series = addProduct(f32x4.splat(1.0 / 24), r, series);
  series = addProduct(f32x4.splat(1.0 / 6), r, series);
  series = addProduct(f32x4.splat(0.5), r, series);
  return addProduct(r, f32x4.mul(r, r), series);
}

/** @inline */
function clamp(x: v128, limit: f32): v128 {
  return f32x4.pmin(f32x4.pmax(x, f32x4.splat(-limit)), f32x4.splat(limit));
}

/** Saturates at e^-87 and e^87, the range of normal floats. @inline */
export function exp(value: v128): v128 {
  const x = clamp(value, 87);
  const held = rounded(x);
  const power = i32x4.shl(held, 23);
  return addProduct(power, power, remainderSeries(x, held));
}

/** @inline */
export function sigmoid(x: v128): v128 {
  const one = f32x4.splat(1);
  return f32x4.div(one, f32x4.add(one, exp(f32x4.neg(x))));
}

/** From e^2x - 1, which keeps its precision near zero. @inline */
export function tanh(value: v128): v128 {
  const x = clamp(f32x4.add(value, value), 20);
  const held = rounded(x);
  const power = i32x4.shl(held, 23);
  const less = addProduct(f32x4.sub(power, f32x4.splat(1)), power, remainderSeries(x, held));
  return f32x4.div(less, f32x4.add(less, f32x4.splat(2)));
}
