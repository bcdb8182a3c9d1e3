/** `auto` as one step, from a request to a config. Nothing after that step knows of it. */
import type { Dataset } from '../../data/dataset.js';
import { subjectsOf } from '../../data/window-set.js';
import { InputError } from '../../errors.js';
import { overlay, pickOptions } from '../../options/check.js';
import { requestOf, type Config, type Request, type TrainConfig } from '../config.js';
import type { Search } from '../metrics.js';
import { TRAIN_OPTIONS } from '../options.js';
import { prepareClassifier } from '../prepare.js';
import { cutForTest, type Cut, type Cutter } from '../split.js';
import { searchRecipe, type SearchHooks } from './search.js';

function isConfig(request: Request): request is Config {
  return request.method !== 'auto';
}

/** Whether a run with these options searches for its config, which it then stores in their place. */
export function searches({ method }: Pick<TrainConfig, 'method'>): boolean {
  return !isConfig({ method });
}

/** Refuses what only a search would use, or only a search could not. */
export function checkSearch(request: Request, from: boolean, resuming: boolean): void {
  if (isConfig(request)) {
    if (request.budget !== undefined) throw new InputError('--budget is for --method auto.');
    return;
  }
  if (from)
    throw new InputError('auto chooses the network itself. Leave out --from, or name a method.');
  const unused = (['methodOptions', 'pretraining', 'pool', 'freeze'] as const).find(
    (name) => request[name] !== undefined,
  );
  if (unused) throw new InputError(`auto chooses the method itself, so it takes no "${unused}".`);
  if (resuming) {
    throw new InputError(
      'A checkpoint of auto belongs to its winner. Resume with the options in search.winner, which onStart is given.',
    );
  }
}

/** A request that names a method is its own config. The backend must have been started. */
export async function chooseConfig(
  request: Request,
  cut: Cut,
  hooks: SearchHooks,
): Promise<{ config: Config; search?: Search }> {
  if (isConfig(request)) return { config: request };
  // The winner trains on the validation subjects too, unless they were named.
  const open = overlay<Config>({ validationSubjects: [] }, { ...request, method: undefined });
  const { split, data } = prepareClassifier(cut, open);
  const { train, validation } = split;
  const search = await searchRecipe(open, {
    ...hooks,
    split: { train, validation },
    filter: data.filter,
  });
  return { config: search.winner, search };
}

/**
 * For a sweep, which ranks by validation scores: names the usual validation subjects where a search
 * would otherwise train on them.
 */
export function keepingValidation<Options extends TrainConfig>(
  dataset: Dataset,
  options: Options,
  cutter: Cutter,
): Options {
  const { validationSubjects, split = 'subjects' } = options;
  if (!searches(options) || validationSubjects || split !== 'subjects') return options;
  try {
    const request = requestOf(pickOptions(TRAIN_OPTIONS, options));
    const { train, validation } = cutForTest(dataset, request, cutter).split(request);
    const held = subjectsOf(validation);
    const apart = held.length > 0 && !subjectsOf(train).some((one) => held.includes(one));
    return apart ? { ...options, validationSubjects: held } : options;
  } catch (error) {
    // The run will fail in the same way, and stop no other.
    if (error instanceof InputError) return options;
    throw error;
  }
}
