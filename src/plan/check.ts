/** Refuses a plan whose options contradict each other, or would have to be ignored. */
import { InputError } from '../errors.js';
import { METHOD_SPECS, POLICIES, PRETRAINING_METHODS } from './methods.js';
import { hasFeatures, hasNetwork, type Plan } from './plan.js';

type Problem = string | false | undefined;

function searchProblems({ request, facts }: Plan): Problem[] {
  if (request.method !== 'auto')
    return [request.budget !== undefined && '--budget is for --method auto.'];
  const unused = (['methodOptions', 'pretraining', 'pool', 'freeze'] as const).find(
    (name) => request[name] !== undefined,
  );
  return [
    facts.encoder && 'auto chooses the network itself. Leave out --from, or name a method.',
    unused && `auto chooses the method itself, so it takes no "${unused}".`,
  ];
}

function classifierProblems(plan: Plan): Problem[] {
  const { request, facts, model } = plan;
  const { anyModel, pretraining } = METHOD_SPECS[plan.method];
  const { method = plan.method, pool, maxKb, freeze, probeSteps } = request;
  return [
    !pretraining &&
      !!(pool ?? request.pretraining) &&
      `The method ${method} does not pre-train, so it takes neither --pool nor options for pre-training.`,
    maxKb !== undefined &&
      (method === 'auto' || !anyModel || !!facts.encoder) &&
      '--max-kb chooses the model itself, for the methods supervised and self-training. ' +
        `Leave out ${facts.encoder ? '--from' : '--method'}, and see the size with: imukit export RUN --format c`,
    ...searchProblems(plan),
    !hasNetwork(plan) &&
      !hasFeatures(plan) &&
      `The model ${model} needs a ridge, a forest or a network above 0.`,
    !hasNetwork(plan) &&
      !anyModel &&
      `The method ${method} trains a network, and the model ${model} has none. Leave out --method or --model.`,
    hasNetwork(plan) &&
      !!(freeze || probeSteps) &&
      !pretraining &&
      !facts.encoder &&
      `Only a pre-trained encoder can be ${freeze ? 'frozen' : 'probed'}. Give --from, or a method that pre-trains.`,
    method === 'dar-ffe' &&
      request.augment !== undefined &&
      !request.methodOptions?.policies &&
      `The method dar-ffe takes an augmentation for each extractor. In place of --augment, give --method-option 'policies=${JSON.stringify(POLICIES)}'.`,
  ];
}

function encoderProblems({ classical, model, method }: Plan): Problem[] {
  return [
    !PRETRAINING_METHODS.includes(method) &&
      `That method needs labels. To pre-train, choose from: ${PRETRAINING_METHODS.join(', ')}.`,
    classical && `Only a network can be pre-trained alone. Give another --model than ${model}.`,
  ];
}

export function checkPlan(plan: Plan): Plan {
  const problem = (plan.facts.pretrainsOnly ? encoderProblems : classifierProblems)(plan).find(
    Boolean,
  );
  if (problem) throw new InputError(problem);
  return plan;
}

export function planWarnings({ method, methodOptions, request, facts }: Plan): string[] {
  const { warning, rawIgnoresAugment } = METHOD_SPECS[method];
  const ignored =
    facts.pretrainsOnly &&
    rawIgnoresAugment &&
    methodOptions.raw &&
    (request.augment ?? 'none') !== 'none';
  return [
    ...(ignored
      ? [`The method ${method} does not use --augment in pre-training. Give it to train --from.`]
      : []),
    ...(warning ? [warning] : []),
  ];
}
