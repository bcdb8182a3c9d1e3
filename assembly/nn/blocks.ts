// Sizes that a kernel cuts its work by, and that its caller counts items and scratch memory by. The
// build copies this file, without its types, to src/wasm/generated/blocks.ts.

/** Floats of the inner axis in one item of `sumMiddle`. */
export const SUM_SPAN: usize = 1024;

/** Output positions in a block of a convolution. */
export const CONV_BLOCK: usize = 64;

/** Rows and columns in a block of a matrix product, and the depth that it takes at once. */
export const MATMUL_BLOCK: usize = 128;
export const MATMUL_DEPTH: usize = 256;

/** Rows of a Gram matrix in one item of `addProducts`. */
export const GRAM_BLOCK: usize = 64;
