/** Every training method by name. */
import { InputError } from '../../errors.js';
import type { Method } from '../method.js';
import { cos } from './cos.js';
import { cpc } from './cpc.js';
import { darFfe } from './dar-ffe.js';
import { deepSupervision } from './deep-supervision.js';
import { ensemble } from './ensemble.js';
import { moco } from './moco.js';
import { multitask } from './multitask.js';
import { PRETRAINING_METHODS, type MethodName } from '../../plan/methods.js';
import { selfTraining } from './self-training.js';
import { simclr } from './simclr.js';
import { supervised } from './supervised.js';

export const METHODS = {
  supervised,
  'deep-supervision': deepSupervision,
  cos,
  'dar-ffe': darFfe,
  simclr,
  moco,
  multitask,
  cpc,
  ensemble,
  'self-training': selfTraining,
} satisfies Record<MethodName, Method>;

/** Refuses a method that cannot pre-train. */
export function pretrainingMethod(name: string): (typeof PRETRAINING_METHODS)[number] {
  const found = PRETRAINING_METHODS.find((one) => one === name);
  if (found) return found;
  throw new InputError(
    `That method needs labels. To pre-train, choose from: ${PRETRAINING_METHODS.join(', ')}.`,
  );
}
