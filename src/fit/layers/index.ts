/** Each kind of layer on TensorFlow.js. A kind that has no gradients is left out. */
export * from './amplify.js';
export * from './attention.js';
export * from './batch-norm.js';
export * from './conv.js';
export * from './dense.js';
export * from './dropout.js';
export * from './invariants.js';
export * from './pooling.js';
export * from './recurrent.js';
export * from './reshaping.js';
