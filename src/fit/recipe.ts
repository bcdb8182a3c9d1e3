/** How one stage is optimised. */
import { overlay, withDefaults, type Checked, type Filled } from '../options/check.js';
import { option } from '../options/declare.js';
import {
  belowOne,
  boolean,
  count,
  numberFrom,
  oneOf,
  positive,
  wholeFrom,
  withDefault,
} from '../options/rules.js';
import { SCHEDULES, type ScheduleName } from './schedules.js';

/** A fixed encoder leaves a small convex problem, which takes a higher rate; a tuned one needs a lower. */
export const LEARNING_RATES = { fresh: 3e-3, fineTuned: 2e-3, frozen: 1e-2, probe: 5e-2 };

const topic = 'Optimising';

export const RECIPE_OPTIONS = {
  epochs: option(count, {
    topic,
    value: 'n',
    help: 'passes over the windows',
    usual: '20 for a classifier, but about 300 steps at least and 3,000 at most',
  }),
  steps: option(count, { topic, value: 'n', help: 'an exact length, which overrides --epochs' }),
  batchSize: option(withDefault(wholeFrom(2), 64), {
    topic,
    value: 'n',
    help: 'windows in a step',
  }),
  optimizer: option(withDefault(oneOf(['adam', 'adamw', 'sgd']), 'adamw'), {
    topic,
    value: 'name',
    help: 'adamw, adam or sgd, each step for step as in PyTorch',
  }),
  learningRate: option(withDefault(positive, LEARNING_RATES.fresh), {
    topic,
    value: 'rate',
    help: 'the peak of the schedule',
    usual: `${LEARNING_RATES.fresh}; ${LEARNING_RATES.fineTuned} to fine-tune an encoder; ${LEARNING_RATES.frozen} on a frozen one`,
  }),
  schedule: option(withDefault(oneOf(Object.keys(SCHEDULES) as ScheduleName[]), 'one-cycle'), {
    topic,
    value: 'name',
    help: 'one-cycle, cosine, constant or step (a tenth after each fifth)',
  }),
  weightDecay: option(withDefault(numberFrom(0), 0.01), {
    topic,
    value: 'f',
    help: 'decoupled for adamw, added to the gradient otherwise',
  }),
  momentum: option(withDefault(belowOne, 0.9), {
    topic,
    value: 'f',
    help: "SGD's momentum, or Adam's beta 1",
  }),
  clipNorm: option(withDefault(numberFrom(0), 0), {
    topic,
    value: 'norm',
    help: 'limit the norm of the gradients; 0 does not',
  }),
  patience: option(count, {
    topic,
    value: 'n',
    help: 'stop after n checks on the validation subjects bring no gain, and keep the best weights',
  }),
  checkEpochs: option(count, {
    topic,
    value: 'n',
    help: 'epochs between checks on the validation subjects',
    usual: '1, or as many as make 50 steps',
  }),
  average: option(boolean, {
    topic,
    help: 'keep the mean of the weights over the last fifth of the steps',
  }),
};

export type Recipe = Filled<typeof RECIPE_OPTIONS>;

export const DEFAULT_RECIPE: Recipe = withDefaults(RECIPE_OPTIONS);

/** `steps` overrides `epochs`, so an older one must not outlive a newer `epochs`. */
export function overlayRecipe<
  Value extends Pick<Checked<typeof RECIPE_OPTIONS>, 'epochs' | 'steps'>,
>(base: Value, over?: Partial<Value>): Value {
  const merged = overlay(base, over);
  if (over?.epochs && over.steps === undefined) delete merged.steps;
  return merged;
}
