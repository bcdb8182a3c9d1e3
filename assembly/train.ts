export { gemm, gemmTransposed } from './nn/gemm';
