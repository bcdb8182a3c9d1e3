/** What becomes of the validation subjects. Unless they were named or are needed, they are not wasted. */
import type { Dataset } from '../data/dataset.js';
import { subjectsOf } from '../data/window-set.js';
import { InputError } from '../errors.js';
import { classicalRecipeOf } from '../fit/models.js';
import { pickOptions } from '../options/check.js';
import { fitOptionsOf, requestOf, type Config, type Request, type TrainConfig } from '../plan/request.js';
import { TRAIN_OPTIONS } from '../plan/options.js';
import { cutForTest, type Cutter } from './split.js';

/**
 * Whether the classifiers on fixed features may learn from them in the end. Their labels are outside a
 * label budget, and a split by counts promises so many training subjects.
 */
export function maySpendValidation(request: Request): boolean {
  const { validationSubjects, labelsPerClass, labelFraction, split = 'subjects' } = request;
  return !(validationSubjects ?? labelsPerClass ?? labelFraction) && !/^\d/.test(split);
}

/**
 * A model with no network has no use for a validation set, so it is fitted once, to everyone. So is
 * a hybrid on takes, since its network has the larger say and cannot be refitted.
 */
export function needsNoValidation(config: Config, isTakes: boolean): boolean {
  const recipe = maySpendValidation(config) && classicalRecipeOf(fitOptionsOf(config));
  return !!recipe && (recipe.networkGain === 0 || (isTakes && config.patience === undefined));
}

/** For a sweep, which ranks by validation scores: names the usual validation subjects where a run would have none. */
export function keepingValidation<Options extends TrainConfig>(
  dataset: Dataset,
  options: Options,
  cutter: Cutter,
): Options {
  try {
    const request = requestOf(pickOptions(TRAIN_OPTIONS, options));
    const config = { ...request, method: undefined };
    if (!needsNoValidation(config, true)) return options;
    const cut = cutForTest(dataset, request, cutter);
    if (!needsNoValidation(config, cut.layout.longestTake !== undefined)) return options;
    const { train, validation } = cut.split(request);
    const held = subjectsOf(validation);
    const apart = held.length > 0 && !subjectsOf(train).some((one) => held.includes(one));
    return apart ? { ...options, validationSubjects: held } : options;
  } catch (error) {
    // The run will fail in the same way, and stop no other.
    if (error instanceof InputError) return options;
    throw error;
  }
}
