/** Each kind of layer as ONNX operators. */
import type { Kind } from '../../../model/graph.js';
import { amplify } from './amplify.js';
import { attentionPool, channelAttention } from './attention.js';
import { batchNorm } from './batch-norm.js';
import { conv } from './conv.js';
import { dense } from './dense.js';
import { dropout } from './dropout.js';
import { forest } from './forest.js';
import { invariants } from './invariants.js';
import type { LayerCall, OnnxLayer, OnnxValue } from './kind.js';
import { globalPool, maxPool } from './pooling.js';
import { radial } from './radial.js';
import { gru, lstm } from './recurrent.js';
import { concat, flatten, mergeChannels, splitChannels, unflatten, upsample } from './reshaping.js';
import { rocket } from './rocket.js';
import { summary } from './summary.js';

const LAYERS: { [Of in Kind]: OnnxLayer<Of> } = {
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

export function writeLayer(call: LayerCall<Kind>): OnnxValue {
  return (LAYERS[call.layer.kind] as OnnxLayer<Kind>)(call);
}
