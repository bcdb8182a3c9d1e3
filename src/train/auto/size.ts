/** How much training a method is given, and what that costs. */
import { stepsFor } from '../../fit/batches.js';
import { CLASSIFIER_LENGTH } from '../../fit/classifier.js';
import type { TrainingData } from '../../fit/context.js';
import { roundLength, ROUNDS } from '../../fit/methods/self-training.js';
import type { FitOptions } from '../../fit/options.js';
import { DEFAULT_RECIPE, RECIPE_OPTIONS } from '../../fit/recipe.js';
import { overlay, pickOptions } from '../../options/check.js';
import type { Choices } from './moves.js';

/** The options of a method that decide its cost. */
export type Size = { members?: number; rounds?: number } | undefined;

/** Each member adds its size to the model, so five is the most. */
const MEMBERS = [5, 4, 3, 2];

/** Largest first. Trials take the last. */
export function sizesOf(method: Choices['method']): Size[] {
  if (method === 'ensemble') return MEMBERS.map((members) => ({ members }));
  if (method !== 'self-training') return [undefined];
  const full = [...MEMBERS, 1].map((members) => ({ members, rounds: ROUNDS }));
  return [...full, { members: 1, rounds: 2 }];
}

/** A forward pass alone, in training steps. */
const FORWARD_COST = 0.4;

/** What a run costs, in steps of plain cross-entropy. */
export function costOf({ labelled, training }: TrainingData, options: FitOptions): number {
  const recipe = overlay(DEFAULT_RECIPE, pickOptions(RECIPE_OPTIONS, options));
  const { members = 1, rounds = 0 } = (options.methodOptions as Size) ?? {};
  const windows = training.starts.length;
  let steps = stepsFor(labelled.starts.length, recipe, CLASSIFIER_LENGTH);
  for (let round = 1; round <= rounds; round++) {
    const labelling = (FORWARD_COST * windows) / recipe.batchSize;
    steps += labelling + stepsFor(windows, recipe, roundLength(round, rounds));
  }
  // CoS passes each window twice.
  return steps * (options.method === 'cos' ? 2 : members);
}
