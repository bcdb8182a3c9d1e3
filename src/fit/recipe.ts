/** How one stage is optimised. */
import { z } from 'zod';
import { OPTIMIZER_NAMES } from './optimizer.js';
import { SCHEDULES, type ScheduleName } from './schedules.js';
import { count, overlay, positive } from './schema.js';

export const recipeSchema = z.strictObject({
  /** Passes over the stage's windows. The default follows from how many there are. */
  epochs: count.optional(),
  /** An exact length, which comes before `epochs`. */
  steps: count.optional(),
  batchSize: count.min(2),
  optimizer: z.enum(OPTIMIZER_NAMES),
  learningRate: positive,
  schedule: z.enum(Object.keys(SCHEDULES) as ScheduleName[]),
  weightDecay: z.number().nonnegative(),
  momentum: z.number().nonnegative().lt(1),
  clipNorm: z.number().nonnegative(),
  /** Stop after this many checks on the validation windows bring no gain, and keep the best weights. */
  patience: count.optional(),
  /** Keep the mean of the variables over the last fifth of the steps, in place of the last ones. */
  average: z.boolean().optional(),
});

export type Recipe = z.infer<typeof recipeSchema>;

export const DEFAULT_RECIPE: Recipe = {
  batchSize: 64,
  optimizer: 'adamw',
  learningRate: 3e-3,
  schedule: 'one-cycle',
  weightDecay: 0.01,
  momentum: 0.9,
  clipNorm: 0,
};

/** `steps` comes before `epochs`, so an older one must not outlive a newer `epochs`. */
export function overlayRecipe<Value extends Pick<Recipe, 'epochs' | 'steps'>>(
  base: Value,
  over?: Partial<Value>,
): Value {
  const merged = overlay(base, over);
  if (over?.epochs && over.steps === undefined) delete merged.steps;
  return merged;
}
