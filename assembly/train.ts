// The kernels that training runs on. All but `sumOfSquares` take a range of items, `from` and `to`,
// and the calling thread's scratch memory. No item's result depends on how the range was cut, so any
// number of threads gives the same bits.
export { addBias, biasGradient } from './nn/activation';
export { amplify } from './nn/amplify';
export { repeatMiddle, sumMiddle, swapMiddle } from './nn/axes';
export { convolutionInputGradient, convolutionKernelGradient, convolve } from './nn/convolution';
export { applyTanh, dropout } from './nn/elementwise';
export { contrast, crossEntropy } from './nn/loss';
export { multiplyBlocks, packPanels } from './nn/matmul';
export {
  columnMoments,
  normalisationGradient,
  normalisationSums,
  normalise,
} from './nn/normalisation';
export { adam, sgd, sumOfSquares } from './nn/optimiser';
export { maxPool, maxPoolGradient } from './nn/pooling';
export { recur, recurBackward } from './nn/recurrent';
export { sparseInputGradient, sparseKernelGradient } from './nn/sparse';
export {
  winogradConvolve,
  winogradKernel,
  winogradKernelGradient,
  winogradTapGradient,
} from './nn/winograd';
export { gradientPlanes, inputPlanes, kernelPlanes, outputOfPlanes } from './nn/winograd-planes';
