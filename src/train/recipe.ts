/** How one stage is optimised, and the check that turns untrusted options into typed ones. */
import { z } from 'zod';
import { InputError } from '../errors.js';
import { OPTIMIZER_NAMES } from './optimizer.js';
import { SCHEDULES, type ScheduleName } from './schedules.js';

export const count = z.int().positive();
export const positive = z.number().positive();

/** A list of one or more. A flag has no way to write a list of one, so an item alone will do. */
export function listOf<Item>(item: z.ZodType<Item, Item>): z.ZodType<Item[], Item | Item[]> {
  return z.union([z.array(item).min(1), item.transform((one) => [one])]);
}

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
  if (over?.epochs !== undefined && over.steps === undefined) delete merged.steps;
  return merged;
}

/** Like spreading each over the one before, except that `undefined` replaces nothing. */
export function overlay<Value extends object>(
  base: Value,
  ...layers: (Partial<Value> | undefined)[]
): Value {
  const given = layers
    .flatMap((layer) => Object.entries(layer ?? {}))
    .filter(([, value]) => value !== undefined);
  return { ...base, ...Object.fromEntries(given) };
}

/** `owner` says whose options they are, in a message. */
export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  value: unknown,
  owner: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const path = issue.path.join('.');
  if (issue.code === 'unrecognized_keys' && path === '') {
    const known = Object.keys(schema.shape).join(', ') || 'none';
    throw new InputError(`${owner} has no option "${issue.keys[0]}". Its options: ${known}.`);
  }
  throw new InputError(
    `${owner}: ${path ? `"${path}" is wrong` : 'the options are wrong'}. ${issue.message}.`,
  );
}
