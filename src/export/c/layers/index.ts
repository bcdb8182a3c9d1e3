/** Each kind of layer as calls of C kernels. */
import type { Kind, Layer } from '../../../model/graph.js';
import type { CLayer } from '../program.js';
import { amplify } from './amplify.js';
import { attentionPool, channelAttention } from './attention.js';
import { batchNorm } from './batch-norm.js';
import { conv, dense } from './conv.js';
import { dropout } from './dropout.js';
import { forest } from './forest.js';
import { invariants } from './invariants.js';
import { globalPool, maxPool } from './pooling.js';
import { radial } from './radial.js';
import { gru, lstm } from './recurrent.js';
import { concat, flatten, mergeChannels, splitChannels, unflatten, upsample } from './reshaping.js';
import { rocket } from './rocket.js';
import { summary } from './summary.js';

const LAYERS: { [Of in Kind]: CLayer<Of> } = {
  amplify,
  attentionPool,
  batchNorm,
  channelAttention,
  concat,
  conv,
  dense,
  dropout,
  flatten,
  forest,
  globalPool,
  gru,
  invariants,
  lstm,
  maxPool,
  mergeChannels,
  radial,
  rocket,
  splitChannels,
  summary,
  unflatten,
  upsample,
};

export function cLayerOf({ kind }: Layer): CLayer<Kind> {
  return LAYERS[kind];
}
