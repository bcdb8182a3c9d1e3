// The functions that draws need, on four lanes. The standard library's bring tables, which kernels may not.
import { addProduct } from '../nn/vector';

/** constant - s x. @inline */
function less(constant: f32, s: v128, x: v128): v128 {
  return f32x4.sub(f32x4.splat(constant), f32x4.mul(s, x));
}

/** The sine of an angle in whole revolutions, within 3e-7. @inline */
export function sinOfRevolutions(angle: v128): v128 {
  const quarter = f32x4.splat(0.25);
  const wrapped = f32x4.sub(angle, f32x4.nearest(angle));
  // Reflected into a quarter of a revolution, where the Taylor series is short.
  const size = f32x4.sub(quarter, f32x4.abs(f32x4.sub(f32x4.abs(wrapped), quarter)));
  const signed = v128.bitselect(wrapped, size, f32x4.splat(-0.0));
  const x = f32x4.mul(signed, f32x4.splat(<f32>(2 * Math.PI)));
  const s = f32x4.mul(x, x);
  const tail = less(1.0 / 5040, s, less(1.0 / 362880, s, f32x4.splat(1.0 / 39916800)));
  return f32x4.sub(x, f32x4.mul(f32x4.mul(x, s), less(1.0 / 6, s, less(1.0 / 120, s, tail))));
}

/** The bits of the square root of one half. */
const ROOT_HALF = 0x3f3504f3;

/** The natural logarithm of positive normal floats. @inline */
export function log(x: v128): v128 {
  const one = f32x4.splat(1);
  const exponent = i32x4.shr_s(i32x4.sub(x, i32x4.splat(ROOT_HALF)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const z = f32x4.div(f32x4.sub(mantissa, one), f32x4.add(mantissa, one));
  const s = f32x4.mul(z, z);
  const tail = addProduct(f32x4.splat(2.0 / 5), s, f32x4.splat(2.0 / 7));
  const series = addProduct(f32x4.splat(2), s, addProduct(f32x4.splat(2.0 / 3), s, tail));
  const whole = f32x4.mul(f32x4.convert_i32x4_s(exponent), f32x4.splat(<f32>Math.LN2));
  return addProduct(whole, z, series);
}
