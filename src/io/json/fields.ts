/** JSON objects as flat lists of named values, and those as lines of text. */
import { wordsOf } from '../vocabulary/names.js';

export type Fields = Record<string, unknown>;

/** Objects such as `acceleration: { x, y, z }` are flattened this deep. */
const MAX_DEPTH = 4;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isScalar(value: unknown): value is string | number | boolean {
  return typeof value !== 'object' && value !== undefined;
}

/** Names nested fields by their path. Lists stay as they are. */
export function flatten(
  record: Fields,
  into = new Map<string, unknown>(),
  prefix = '',
  depth = 1,
): Map<string, unknown> {
  for (const [key, value] of Object.entries(record)) {
    if (isFields(value) && depth < MAX_DEPTH) flatten(value, into, `${prefix}${key} `, depth + 1);
    else into.set(prefix + key, value);
  }
  return into;
}

/** What a nested field is called without its path: `label` for `meta label`, but `user id`. */
export function shortName(name: string): string {
  return /(\S+ )?(id|name|type|code)$|\S*$/i.exec(name)![0];
}

/** Each single value as `key: value`. */
export function fieldLines(fields: ReadonlyMap<string, unknown>): string[] {
  return [...fields].flatMap(([name, value]) =>
    isScalar(value)
      ? `${wordsOf(shortName(name)).join(' ')}: ${String(value).slice(0, 100).replace(/\s+/g, ' ')}`
      : [],
  );
}
