/** Each kind of layer as ONNX operators. */
export * from './amplify.js';
export * from './attention.js';
export * from './batch-norm.js';
export * from './conv.js';
export * from './dense.js';
export * from './dropout.js';
export * from './forest.js';
export * from './invariants.js';
export * from './pooling.js';
export * from './radial.js';
export * from './recurrent.js';
export * from './reshaping.js';
export * from './rocket.js';
export * from './summary.js';
