/**
 * For few labels and much unlabelled recording. Teachers learn from the labels and label every other
 * training window; those labels are made consistent over time; and students learn from all of them.
 * With one student, this also distils the teachers into a single small model.
 */
import { z } from 'zod';
import { labelsOverTime } from '../../data/continuity.js';
import { InputError } from '../../errors.js';
import { Committee, committeeShape } from '../committee.js';
import { defineMethod } from '../method.js';
import { count } from '../schema.js';
import type { Length } from '../stage.js';

/** A student that trains for long learns its teachers' mistakes as well. */
export const STUDENT_LENGTH: Length = { epochs: 10, leastSteps: 300, mostSteps: 1000 };

export const selfTraining = defineMethod({
  options: z.strictObject({
    ...committeeShape,
    /** Students in the saved model. */
    members: committeeShape.members.default(1),
    teachers: count.default(3),
    /** In each round but the last, one student is trained, and teaches the next. */
    rounds: count.default(2),
  }),

  plan(context, { members, policies, teachers, rounds }) {
    const { labelled, unlabelled, training } = context.data;
    if (unlabelled.starts.length === 0) {
      throw new InputError(
        'Self-training needs windows with no label, and every training window has one.',
      );
    }
    let latest = new Committee(context, 'teacher', teachers, policies);
    const stages = latest.stages(labelled);
    for (let round = 1; round <= rounds; round++) {
      const [teacher, labels] = [latest, new Int32Array(training.labels.length)];
      let labelling: Promise<void> | undefined;
      const prepare = (): Promise<void> =>
        (labelling ??= teacher
          .logitsOf(training)
          .then((logits) => labels.set(labelsOverTime(training, logits))));
      latest = new Committee(
        context,
        `round ${round} student`,
        round === rounds ? members : 1,
        policies,
      );
      stages.push(
        ...latest
          .stages({ ...training, labels })
          .map((stage) => ({ ...stage, length: STUDENT_LENGTH, prepare })),
      );
    }
    return { stages, result: () => latest.result() };
  },
});
