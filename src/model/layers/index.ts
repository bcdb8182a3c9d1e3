/** The kinds of layer as types, and the kind of a layer. */
import { InputError } from '../../errors.js';
import type { LayerKind } from './kind.js';
import * as KINDS from './kinds.js';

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
