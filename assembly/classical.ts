// The kernels that fit the models with no gradients. Those that take a range of items, `from` and
// `to`, give the same bits on any number of threads.
export { addProducts, factorRows, scaleRow, substituteBack } from './classical/ridge';
export { growTrees, treeScratch } from './classical/trees';
export { pack } from './nn/gemm';
export { normalize } from './nn/inference/rows';
