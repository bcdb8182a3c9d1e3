/** Each kind of layer as calls of the runtime's kernels. */
import type { Kind } from '../../model/graph.js';
import type { LayerCall, RuntimeLayer } from '../steps.js';
import type { Value } from '../workspace.js';
import { amplify } from './amplify.js';
import { attentionPool, channelAttention } from './attention.js';
import { batchNorm } from './batch-norm.js';
import { conv } from './conv.js';
import { dense } from './dense.js';
import { dropout } from './dropout.js';
import { forest } from './forest.js';
import { invariants } from './invariants.js';
import { globalPool, maxPool } from './pooling.js';
import { radial } from './radial.js';
import { gru, lstm } from './recurrent.js';
import { concat, flatten, mergeChannels, splitChannels, unflatten, upsample } from './reshaping.js';
import { rocket } from './rocket.js';
import { summary } from './summary.js';

const LAYERS: { [Of in Kind]: RuntimeLayer<Of> } = {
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

export function addLayer(call: LayerCall<Kind>): Value {
  return (LAYERS[call.layer.kind] as RuntimeLayer<Kind>)(call);
}
