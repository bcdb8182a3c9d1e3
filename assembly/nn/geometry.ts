/**
 * How a kernel or a pool slides over `[images, height, width, channels]`. A sequence has height 1.
 * src/backend/wasm/geometry.ts writes the fields in this order.
 */
@unmanaged
export class Geometry {
  images!: i32;
  height!: i32;
  width!: i32;
  channels!: i32;
  outHeight!: i32;
  outWidth!: i32;
  filters!: i32;
  kernelHeight!: i32;
  kernelWidth!: i32;
  strideDown!: i32;
  strideAcross!: i32;
  dilationDown!: i32;
  dilationAcross!: i32;
  padTop!: i32;
  padLeft!: i32;
}
