/** Every kind of layer. Each interpreter has a list like this one, which the compiler checks against it. */
export { amplify } from './amplify.js';
export { attentionPool, channelAttention } from './attention.js';
export { batchNorm } from './batch-norm.js';
export { conv } from './conv.js';
export { dense } from './dense.js';
export { dropout } from './dropout.js';
export { forest } from './forest.js';
export { invariants } from './invariants.js';
export { globalPool, maxPool } from './pooling.js';
export { radial } from './radial.js';
export { gru, lstm } from './recurrent.js';
export { concat, flatten, mergeChannels, splitChannels, unflatten, upsample } from './reshaping.js';
export { rocket } from './rocket.js';
export { summary } from './summary.js';
