/**
 * For few labels and much unlabelled recording. Fixed features and the order of the windows in time give
 * labels to the rest, and any model then learns from those.
 */
import { Learner } from '../../classical/learner.js';
import { pseudoLabels } from '../../classical/pseudo-labels.js';
import { recipeOf } from '../../classical/recipes.js';
import { Solver } from '../../classical/solver.js';
import { InputError } from '../../errors.js';
import { viewOf, withLabels, type TrainingData } from '../context.js';
import type { Method } from '../method.js';
import { ensemble } from './ensemble.js';

export function withUnlabelled(data: TrainingData): TrainingData {
  if (data.unlabelled.starts.length > 0) return data;
  throw new InputError(
    'Self-training needs windows with no label, and every training window has one.',
  );
}

export const selfTraining: Method<'self-training'> = {
  async relabel(data, options, plan, machine) {
    const { training, labelled, scaling } = withUnlabelled(data);
    const { seed, view } = plan;
    const settings = { recipe: recipeOf('hybrid'), scaling, augment: viewOf(plan, view!), seed };
    const labels = await Solver.use(machine, (solver) =>
      pseudoLabels(new Learner(solver, training, settings), training, labelled, {
        ...options,
        seed,
      }),
    );
    return { ...data, ...withLabels({ ...training, labels }) };
  },

  pipeline: (context, options) => ensemble.pipeline(context, options),
};
