/** Which model a run trains, and the defaults that depend on that. */
import {
  HYBRID_AUGMENT,
  isClassical,
  recipeOf,
  splitHybridOptions,
  type ClassicalRecipe,
} from '../classical/recipes.js';
import { DEFAULT_AUGMENT, DEFAULT_MODEL, DEFAULT_NETWORK, type FitOptions } from '../plan/fit-options.js';

/** These methods are not about a network, so they train the default model. */
const FOR_ANY_MODEL: readonly FitOptions['method'][] = [undefined, 'supervised', 'self-training'];

/** `own` is the method's network in version 1, if it had one. Options for a network still mean that one. */
export function modelNameFor(
  { model, modelOptions, method, defaults }: FitOptions,
  own?: string,
): string {
  const given = splitHybridOptions(modelOptions);
  // Options that only a network has, with no model named, ask for that network alone.
  const forNetwork = Object.keys(given.network).length > 0 && Object.keys(given.own).length === 0;
  const usual = defaults !== 1 && FOR_ANY_MODEL.includes(method) && !forNetwork;
  const released = defaults === 1 || forNetwork ? own : undefined;
  return model ?? released ?? (usual ? DEFAULT_MODEL : DEFAULT_NETWORK);
}

export function classicalRecipeOf(options: FitOptions): ClassicalRecipe | undefined {
  const name = modelNameFor(options);
  return isClassical(name) ? recipeOf(name, options.modelOptions) : undefined;
}

export function augmentOf(options: FitOptions): string {
  const name = modelNameFor(options);
  return (
    options.augment ??
    (name === 'hybrid' ? HYBRID_AUGMENT : isClassical(name) ? 'none' : DEFAULT_AUGMENT)
  );
}

export function takesAnyModel({ method }: FitOptions): boolean {
  return FOR_ANY_MODEL.includes(method);
}
