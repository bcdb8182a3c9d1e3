/** Turns untrusted options into typed ones, and lays one set of them over another. */
import { z } from 'zod';
import { InputError } from '../errors.js';

export const count = z.int().positive();
export const positive = z.number().positive();

/** A list of one or more. A flag has no way to write a list of one, so an item alone will do. */
export function listOf<Item>(item: z.ZodType<Item, Item>): z.ZodType<Item[], Item | Item[]> {
  return z.union([z.array(item).min(1), item.transform((one) => [one])]);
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

/** Those of the options that a schema names. */
export function optionsFor<Schema extends z.ZodObject>(
  schema: Schema,
  config: object,
): z.output<Schema> {
  return Object.fromEntries(
    Object.entries(config).filter(([name]) => name in schema.shape),
  ) as z.output<Schema>;
}
