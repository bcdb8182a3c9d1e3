/** Every kind of layer. Each interpreter has a list like this one, which the compiler checks against it. */
import { InputError } from '../../errors.js';
import { amplify } from './amplify.js';
import { attentionPool, channelAttention } from './attention.js';
import { batchNorm } from './batch-norm.js';
import { conv } from './conv.js';
import { dense } from './dense.js';
import { dropout } from './dropout.js';
import { forest } from './forest.js';
import { invariants } from './invariants.js';
import type { LayerKind } from './kind.js';
import { globalPool, maxPool } from './pooling.js';
import { radial } from './radial.js';
import { gru, lstm } from './recurrent.js';
import { concat, flatten, mergeChannels, splitChannels, unflatten, upsample } from './reshaping.js';
import { rocket } from './rocket.js';
import { summary } from './summary.js';

const KINDS = {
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

export type Kind = keyof typeof KINDS;

/** A layer's kind and options. */
export type Operation<Of extends Kind = Kind> = {
  [Name in Kind]: (typeof KINDS)[Name] extends LayerKind<infer Options> ? Options : never;
}[Of];

export const LAYER_KINDS = Object.keys(KINDS) as Kind[];

export function kindOf({ kind }: Operation): LayerKind<Operation> {
  if (!LAYER_KINDS.includes(kind)) throw new InputError(`There is no layer of the kind "${kind}".`);
  return KINDS[kind];
}
