/** Fits a classifier to the training side of the data: a network, classifiers on fixed features, or both. */
import { Learner } from '../classical/learner.js';
import { Solver } from '../classical/solver.js';
import { CLASSIFIER, weightedSum } from '../model/assemble.js';
import type { ModelFile } from '../model/file.js';
import { hasFeatures, hasNetwork, type Plan } from '../plan/plan.js';
import { preprocessingOf, viewOf, type TrainingData } from './context.js';
import { fitNetwork, type FitRequest, type Fitted } from './fit-network.js';
import { methodOf } from './methods/index.js';

async function fitClassical(
  data: TrainingData,
  plan: Plan,
  request: FitRequest,
  network: Fitted | undefined,
): Promise<Fitted> {
  const { labelled, validation, scaling } = data;
  const [recipe, augment] = [plan.classical!, viewOf(plan, plan.augment)];
  return Solver.use(request, async (solver) => {
    const beside = network?.model.graph;
    const learner = new Learner(solver, labelled, { ...plan, recipe, scaling, augment, beside });
    const examples = await learner.sample(labelled);
    const fit = async (): Promise<ModelFile> => {
      const own = await learner.fit(examples);
      const { graph, weights } = network
        ? weightedSum(
            [
              { ...own, name: 'features', gain: 1 },
              { ...network.model, name: 'network', gain: recipe.networkGain },
            ],
            CLASSIFIER,
          )
        : own;
      return {
        graph,
        weights: new Map(weights),
        classes: labelled.classes,
        preprocessing: preprocessingOf(data),
      };
    };
    const fitted = { stages: network?.stages ?? [], model: await fit() };
    if (!plan.refits || validation.starts.length === 0) return fitted;
    const share = validation.starts.length / labelled.starts.length;
    for (const example of await learner.sample(validation, share)) examples.push(example);
    return { ...fitted, beforeRefit: fitted.model, model: await fit() };
  });
}

export async function fitClassifier(
  given: TrainingData,
  plan: Plan,
  request: FitRequest,
): Promise<Fitted> {
  const [method, options] = methodOf(plan);
  const data = (await method.relabel?.(given, options, plan, request)) ?? given;
  if (!hasNetwork(plan)) await request.onReady?.();
  const network = hasNetwork(plan) ? await fitNetwork(data, plan, request) : undefined;
  return hasFeatures(plan) ? fitClassical(data, plan, request, network) : network!;
}
