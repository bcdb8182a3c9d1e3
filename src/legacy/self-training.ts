/**
 * Self-training as configs and checkpoints with the defaults of version 1 mean it. Round by
 * round, the networks label the other training windows together, and each goes on learning from a growing
 * share of those labels, the most confident first, so that early mistakes are not taught.
 */
import * as tf from '@tensorflow/tfjs-core';
import { labelledWindows, type WindowSet } from '../data/window-set.js';
import { Committee } from '../fit/committee.js';
import type { Context } from '../fit/context.js';
import type { Method } from '../fit/method.js';
import { withUnlabelled } from '../fit/methods/self-training.js';
import type { Stage } from '../fit/stage.js';
import type { Length } from '../plan/length.js';
import { confidentLabels } from './confident-labels.js';

/** Of the windows, in the first of several rounds. It grows evenly to 1. */
const FIRST_SHARE = 0.3;

/** A network that trains for long on a round's labels learns their mistakes as well. */
function roundLength(round: number, rounds: number): Length {
  return round < rounds
    ? { epochs: 2, leastSteps: 200, mostSteps: 250 }
    : { epochs: 5, leastSteps: 500, mostSteps: 750 };
}

function shareIn(round: number, rounds: number): number {
  return round === rounds ? 1 : FIRST_SHARE + ((1 - FIRST_SHARE) * (round - 1)) / (rounds - 1);
}

function roundsOf(context: Context, committee: Committee, rounds: number): Stage[] {
  const { training } = context.data;
  // The weights that gave a round its labels change during it, so a checkpoint must hold the labels.
  const heldRound = context.variable('round', () => tf.scalar(0));
  const heldLabels = context.variable('labels', () => tf.zeros([training.labels.length]));
  async function windowsOf(round: number): Promise<WindowSet> {
    if ((await heldRound.data())[0] !== round) {
      const logits = await committee.logitsOf(training);
      const labels = confidentLabels(training, logits, shareIn(round, rounds));
      tf.tidy(() => {
        heldRound.assign(tf.scalar(round));
        heldLabels.assign(tf.tensor(Float32Array.from(labels)));
      });
    }
    return labelledWindows({ ...training, labels: Int32Array.from(await heldLabels.data()) });
  }

  // Until a round starts, only the number of its windows matters.
  const standIn = { ...training, labels: new Int32Array(training.labels.length) };
  const stagesOf = (round: number): Stage[] =>
    committee.stages(standIn).map((stage) => ({
      ...stage,
      name: `round ${round}, ${stage.name}`,
      length: roundLength(round, rounds),
      prepare: async () => [{ ...stage.feeds[0], windows: await windowsOf(round) }],
    }));
  return Array.from({ length: rounds }, (_, index) => stagesOf(index + 1)).flat();
}

export const selfTrainingByNetwork: Method<'self-training'> = {
  relabel: withUnlabelled,

  pipeline(context, { members, policies, rounds }) {
    const committee = new Committee(context, members, policies);
    const stages = [
      ...committee.stages(context.data.labelled),
      ...roundsOf(context, committee, rounds),
    ];
    return { stages, result: () => committee.result() };
  },
};
