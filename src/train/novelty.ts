/** The novelty score of a run. */
import { fitNovelty } from '../novelty/fit.js';
import { Solver, type SolverOptions } from '../classical/solver.js';
import { joinWindows } from '../data/window-set.js';
import type { TrainingData } from '../fit/context.js';
import type { Novelty } from '../model/novelty.js';
import type { Config } from '../plan/request.js';
import { TRAIN_OPTIONS } from '../plan/options.js';
import { maySpendValidation } from './validation.js';

/** A released config has none unless it asks, so that its model keeps its bytes. Features need two samples. */
export async function noveltyOf(
  { labelled, validation, scaling }: TrainingData,
  config: Config,
  machine: SolverOptions,
): Promise<Novelty | undefined> {
  const { novelty = config.defaults !== 1, seed = TRAIN_OPTIONS.seed.fallback } = config;
  if (!novelty || labelled.length < 2) return undefined;
  const windows = maySpendValidation(config) ? joinWindows(labelled, validation) : labelled;
  return Solver.use(machine, (solver) => fitNovelty(solver, windows, scaling, seed));
}
