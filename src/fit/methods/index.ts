/** Every training method by name. */
import { selfTrainingByNetwork } from '../../legacy/self-training.js';
import type { MethodName, MethodSettings } from '../../plan/methods.js';
import type { Plan } from '../../plan/plan.js';
import type { Method } from '../method.js';
import { cos } from './cos.js';
import { cpc } from './cpc.js';
import { darFfe } from './dar-ffe.js';
import { deepSupervision } from './deep-supervision.js';
import { ensemble } from './ensemble.js';
import { moco } from './moco.js';
import { multitask } from './multitask.js';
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
} satisfies { [Name in MethodName]: Method<Name> };

/** The plan's method, and its options. */
export function methodOf(plan: Plan): [Method, MethodSettings<MethodName>] {
  const { method, methodOptions, rules } = plan;
  const byNetwork = method === 'self-training' && !rules.labelsByFeatures;
  return [byNetwork ? selfTrainingByNetwork : METHODS[method], methodOptions as never];
}
