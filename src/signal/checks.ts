/** Checks of arguments. Each names the argument, what it must be and what it was. */
import { InputError } from '../errors.js';

export function check(ok: boolean, name: string, wanted: string, value: unknown): asserts ok {
  if (!ok) throw new InputError(`${name} must be ${wanted}, not ${show(value)}.`);
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Array.isArray(value) && value.length <= 8) return `[${value.map(show).join(', ')}]`;
  if (Object(value) !== value) return String(value);
  const { constructor, length } = value as { constructor?: { name: string }; length?: number };
  const kind = constructor?.name ?? 'Object';
  return typeof value === 'object' && length !== undefined ? `${kind}(${length})` : kind;
}

export function checkWhole(name: string, value: unknown, least: number): asserts value is number {
  const ok = Number.isSafeInteger(value) && (value as number) >= least;
  check(ok, name, `a whole number, ${least} or more`, value);
}

export function checkPositive(name: string, value: unknown): asserts value is number {
  check(Number.isFinite(value) && (value as number) > 0, name, 'a number above 0', value);
}
