/** `auto` as one step, from a request to a config. Nothing after that step knows of it. */
import { InputError } from '../../errors.js';
import { overlay } from '../../options/check.js';
import type { Config, Request, TrainConfig } from '../../plan/request.js';
import type { Search } from '../metrics.js';
import { prepareClassifier } from '../prepare.js';
import type { Cut } from '../split.js';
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
  // A search has no released result to repeat, so it always starts from today's default.
  const open = overlay<Config>({}, { ...request, method: undefined, defaults: undefined });
  const search = await searchRecipe(open, prepareClassifier(cut, open).data, hooks);
  return { config: search.winner as Config, search };
}
