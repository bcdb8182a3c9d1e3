// The scalar functions that draws need. The standard library's bring tables, which kernels may not.

/** sin(2 pi turns), within 3e-7. @inline */
export function sinOfTurns(turns: f32): f32 {
  const wrapped = turns - nearest(turns);
  // Reflected into a quarter turn, where the Taylor series is short.
  const x = copysign(<f32>0.25 - abs(abs(wrapped) - <f32>0.25), wrapped) * <f32>(2 * Math.PI);
  const s = x * x;
  const tail = <f32>(1.0 / 5040) - s * (<f32>(1.0 / 362880) - s * <f32>(1.0 / 39916800));
  return x - x * s * (<f32>(1.0 / 6) - s * (<f32>(1.0 / 120) - s * tail));
}

/** @inline */
export function cosOfTurns(turns: f32): f32 {
  return sinOfTurns(turns + 0.25);
}

/** The bits of the square root of one half. */
const ROOT_HALF = 0x3f3504f3;

/** The natural logarithm of a positive normal float. @inline */
export function log(x: f32): f32 {
  const exponent = (reinterpret<i32>(x) - ROOT_HALF) >> 23;
  const mantissa = reinterpret<f32>(reinterpret<i32>(x) - (exponent << 23));
  const z = (mantissa - 1) / (mantissa + 1);
  const s = z * z;
  const series = <f32>2 + s * (<f32>(2.0 / 3) + s * (<f32>(2.0 / 5) + s * <f32>(2.0 / 7)));
  return <f32>exponent * <f32>Math.LN2 + z * series;
}
