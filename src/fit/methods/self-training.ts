/**
 * For few labels and much unlabelled recording. Fixed features and the order of the windows in time give
 * labels to the rest, and any model then learns from those.
 */
import { Learner } from '../../classical/learner.js';
import { pseudoLabels } from '../../classical/pseudo-labels.js';
import { HYBRID_AUGMENT, recipeOf } from '../../classical/recipes.js';
import { Solver } from '../../classical/solver.js';
import { InputError } from '../../errors.js';
import { boolean, count, numberFrom, withDefault } from '../../options/rules.js';
import { Committee, COMMITTEE_OPTIONS } from '../committee.js';
import { withLabels } from '../context.js';
import { defineMethod } from '../method.js';
import { viewOf } from '../policies.js';
import { roundsOfVersion1 } from '../../legacy/self-training.js';

export const selfTraining = defineMethod({
  options: {
    ...COMMITTEE_OPTIONS,
    members: withDefault(count, 1),
    rounds: withDefault(count, 5),
    /** 3 suits data in which everyone does every activity, for about as long. */
    evenness: withDefault(numberFrom(0, 10), 0),
    /** For events that are far rarer than their share of the labels, among one class that takes most of the time. */
    rareEvents: withDefault(boolean, false),
  },

  async relabel(
    data,
    { rounds, evenness, rareEvents },
    { augment = HYBRID_AUGMENT, seed = 0, defaults },
    machine,
  ) {
    const { training, labelled, unlabelled, scaling } = data;
    if (unlabelled.starts.length === 0) {
      throw new InputError(
        'Self-training needs windows with no label, and every training window has one.',
      );
    }
    if (defaults === 1) return data;
    const settings = { recipe: recipeOf('hybrid'), scaling, augment: viewOf(augment), seed };
    const labels = await Solver.use(machine, (solver) =>
      pseudoLabels(new Learner(solver, training, settings), training, labelled, {
        rounds,
        evenness,
        rareEvents,
        seed,
      }),
    );
    return { ...data, ...withLabels({ ...training, labels }) };
  },

  pipeline(context, { members, policies, rounds }) {
    const committee = new Committee(context, members, policies);
    const later =
      context.settings.defaults === 1 ? roundsOfVersion1(context, committee, rounds) : [];
    return {
      stages: [...committee.stages(context.data.labelled), ...later],
      result: () => committee.result(),
    };
  },
});
