/** Fits a classifier to the training side of the data: a network, classifiers on fixed features, or both. */
import { Learner } from '../classical/learner.js';
import type { ClassicalRecipe } from '../classical/recipes.js';
import { Solver } from '../classical/solver.js';
import { InputError } from '../errors.js';
import { CLASSIFIER, weightedSum } from '../model/assemble.js';
import type { ModelFile } from '../model/file.js';
import { preprocessingOf, type TrainingData } from './context.js';
import {
  fitNetwork,
  methodOf,
  methodOptionsOf,
  type FitRequest,
  type Fitted,
} from './fit-network.js';
import { augmentOf, classicalRecipeOf, modelNameFor, takesAnyModel } from './models.js';
import { FIT_OPTIONS, type FitOptions } from '../plan/fit-options.js';
import { viewOf } from './policies.js';

/** Refuses what a model with no network would have to ignore. */
function checkWithoutNetwork(options: FitOptions, recipe: ClassicalRecipe): void {
  const name = modelNameFor(options);
  if (recipe.ridge.gain + recipe.forest.gain === 0)
    throw new InputError(`The model ${name} needs a ridge, a forest or a network above 0.`);
  if (takesAnyModel(options)) return;
  throw new InputError(
    `The method ${options.method} trains a network, and the model ${name} has none. Leave out --method or --model.`,
  );
}

async function fitClassical(
  data: TrainingData,
  options: FitOptions,
  request: FitRequest,
  recipe: ClassicalRecipe,
  network: Fitted | undefined,
): Promise<Fitted> {
  const { labelled, validation, scaling } = data;
  const { balance, seed = FIT_OPTIONS.seed.fallback } = options;
  const augment = viewOf(augmentOf(options));
  return Solver.use(request, async (solver) => {
    const beside = network?.model.graph;
    const learner = new Learner(solver, labelled, {
      recipe,
      scaling,
      augment,
      balance,
      seed,
      beside,
    });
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
    const fitted = {
      name: modelNameFor(options),
      stages: network?.stages ?? [],
      model: await fit(),
    };
    if (!request.refit || validation.starts.length === 0) return fitted;
    const share = validation.starts.length / labelled.starts.length;
    for (const example of await learner.sample(validation, share)) examples.push(example);
    return { ...fitted, beforeRefit: fitted.model, model: await fit() };
  });
}

export async function fitClassifier(
  given: TrainingData,
  options: FitOptions,
  request: FitRequest,
): Promise<Fitted> {
  const recipe = request.encoder ? undefined : classicalRecipeOf(options);
  const hasNetwork = !recipe || recipe.networkGain > 0;
  if (!hasNetwork) checkWithoutNetwork(options, recipe);
  const methodOptions = methodOptionsOf(options);
  const data = (await methodOf(options).relabel?.(given, methodOptions, options, request)) ?? given;

  if (!hasNetwork) await request.onReady?.();
  const network = hasNetwork ? await fitNetwork(data, options, request) : undefined;
  if (network && (!recipe || recipe.ridge.gain + recipe.forest.gain === 0)) return network;
  return fitClassical(data, options, request, recipe!, network);
}
