/** A plan as people read it: every setting that the run uses, and where it came from. */
import { overlay } from '../options/check.js';
import { isObject, textOf, type JSONType } from '../options/rules.js';
import { MACHINE_OPTIONS, RECIPE_OPTIONS } from './fit-options.js';
import { TRAIN_OPTIONS } from './options.js';
import { hasNetwork, type Origin, type Plan } from './plan.js';
import type { Request } from './request.js';
import { resolvePlan } from './resolve.js';

export interface Setting {
  value: JSONType;
  from: Origin;
}

/** By the option's name, such as `batchSize` or `modelOptions.ridge`. */
export type PlanSummary = Record<string, Setting>;

const STEPPING = [...Object.keys(RECIPE_OPTIONS), 'length', 'labelSmoothing', 'hiddenUnits'];
const TUNING = ['freeze', 'probeSteps', 'probeLearningRate'];

/** The options of the machine do not change the result, so they are no part of it. */
function unusedBy(plan: Plan): string[] {
  const { facts, pretraining, classical, labelFraction, method } = plan;
  const unused = [
    Object.keys(MACHINE_OPTIONS),
    !hasNetwork(plan) && [...STEPPING, 'init'],
    facts.pretrainsOnly && [...STEPPING, ...TUNING, 'augment', 'balance', 'novelty'],
    !pretraining && !facts.encoder && (method === 'dar-ffe' ? ['freeze', 'probeSteps'] : TUNING),
    !classical?.forest.gain && ['treeBalance'],
    facts.given.method !== 'auto' && ['budget'],
    !labelFraction && ['fractionOf'],
    plan.steps && ['epochs'],
    (plan.steps ?? plan.epochs) && ['length'],
    (pretraining?.steps ?? pretraining?.epochs) && ['pretrainingLength'],
  ];
  return unused.flatMap((names) => names || []);
}

function flattened(options: object): [string, JSONType][] {
  return Object.entries(options).flatMap(([name, value]): [string, JSONType][] => {
    if (!isObject(value)) return value === undefined ? [] : [[name, value as JSONType]];
    return flattened(value).map(([part, inner]) => [`${name}.${part}`, inner]);
  });
}

/** `found` is what the data settled where the plan left it open, such as who is tested. */
export function describePlan(
  plan: Plan,
  found: Request = {},
  unused = unusedBy(plan),
): PlanSummary {
  const { request, length, pretrainingLength, probeLearningRate, treeBalance, view } = plan;
  const derived = { length, pretrainingLength, probeLearningRate, treeBalance, view };
  const layers = [{ from: 'data', options: found } as const, ...plan.layers];
  const origins = new Map(
    layers.flatMap(({ from, options }) => flattened(options).map(([name]) => [name, from])),
  );
  const all = overlay<object>(found, plan, { method: request.method }) as Record<string, unknown>;
  const settings = flattened({
    ...Object.fromEntries(Object.keys(TRAIN_OPTIONS).map((name) => [name, all[name]])),
    ...derived,
  });
  return Object.fromEntries(
    settings
      .filter(([name]) => !unused.includes(name.split('.')[0]))
      .map(([name, value]) => [name, { value, from: origins.get(name) ?? 'default' }]),
  );
}

/** For help and the docs: the settings of a run that is given nothing, those that it has no use for included. */
export function usualSettings(pretrainsOnly = false): PlanSummary {
  const tuned = resolvePlan({ given: { method: 'simclr' } });
  const plan = { ...resolvePlan({ given: {}, pretrainsOnly }), probeSteps: tuned.probeSteps };
  return describePlan(plan, {}, []);
}

/** The name, the value and the origin of each setting, as text. */
export function planRows(summary: PlanSummary): string[][] {
  return Object.entries(summary).map(([name, { value, from }]) => [name, textOf(value), from]);
}
