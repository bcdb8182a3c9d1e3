/** Each kind of layer as calls of C kernels. */
import { InputError } from '../../../errors.js';
import type { Kind, Layer } from '../../../model/graph.js';
import type { CLayer } from '../program.js';
import { amplify } from './amplify.js';
import { attentionPool, channelAttention } from './attention.js';
import { batchNorm } from './batch-norm.js';
import { conv, dense } from './conv.js';
import { dropout } from './dropout.js';
import { globalPool, maxPool } from './pooling.js';
import { gru, lstm } from './recurrent.js';
import { concat, flatten, mergeChannels, splitChannels, unflatten, upsample } from './reshaping.js';

const LAYERS: { [Of in Kind]?: CLayer<Of> } = {
  amplify,
  attentionPool,
  batchNorm,
  channelAttention,
  concat,
  conv,
  dense,
  dropout,
  flatten,
  globalPool,
  gru,
  lstm,
  maxPool,
  mergeChannels,
  splitChannels,
  unflatten,
  upsample,
};

export function cLayerOf({ kind, name }: Layer): CLayer<Kind> {
  const found = LAYERS[kind] as CLayer<Kind> | undefined;
  if (!found) throw new InputError(`The layer "${name}" (${kind}) cannot be written as C.`);
  return found;
}
