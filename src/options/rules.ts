/**
 * What an option may be. A rule states that once, for the option's type, its default and its error.
 * Every rule here starts with no default; `withDefault` and `required` change that.
 */
import { check } from '../signal/checks.js';

export interface Rule<Value> {
  /** The default. Its type is that of the option, with `undefined` where there is no default. */
  readonly fallback: Value;
  /** Completes "must be ..." in an error. */
  readonly wanted: string;
  accepts(value: unknown): boolean;
}

/** A rule that takes a value in a looser form than it gives, or that has parts to check. */
export interface ConvertingRule<Value, Input> extends Rule<Value> {
  /** `owner` and `path` name the option in an error. */
  convert(value: Input, owner: string, path: string): Value;
}

export type RuleSet = Readonly<Record<string, Rule<unknown>>>;

/** What an option is once it has been checked, and what a caller may give for it. */
export type ValueOf<One extends Rule<unknown>> = Exclude<One['fallback'], undefined>;
export type InputOf<One extends Rule<unknown>> = One extends {
  convert(value: infer Input, owner: string, path: string): unknown;
}
  ? Input
  : ValueOf<One>;

export function rule<Value>(
  wanted: string,
  accepts: (value: unknown) => boolean,
): Rule<Value | undefined> {
  return { fallback: undefined, wanted, accepts };
}

type Present<One extends Rule<unknown>> = Omit<One, 'fallback'> & {
  readonly fallback: ValueOf<One>;
};

export function withDefault<One extends Rule<unknown>>(
  one: One,
  fallback: ValueOf<One>,
): Present<One> {
  return { ...one, fallback };
}

export function required<One extends Rule<unknown>>(
  one: One,
): Present<One> & { readonly required: true } {
  return { ...one, fallback: undefined as ValueOf<One>, required: true };
}

function range(least: number, most: number): string {
  return most === Infinity ? `, ${least} or more` : ` from ${least} to ${most}`;
}

export function numberWhere(
  wanted: string,
  test: (value: number) => boolean,
): Rule<number | undefined> {
  return rule(wanted, (value) => Number.isFinite(value) && test(value as number));
}

export function numberFrom(least: number, most = Infinity): Rule<number | undefined> {
  return numberWhere(`a number${range(least, most)}`, (value) => value >= least && value <= most);
}

export function wholeFrom(least: number, most = Infinity): Rule<number | undefined> {
  return numberWhere(
    `a whole number${range(least, most)}`,
    (value) => Number.isSafeInteger(value) && value >= least && value <= most,
  );
}

export const count = wholeFrom(1);
export const anyNumber = numberWhere('a number', () => true);
export const positive = numberWhere('a number above 0', (value) => value > 0);
export const belowOne = numberWhere('0 or more, and below 1', (value) => value >= 0 && value < 1);
export const boolean = rule<boolean>('true or false', (value) => typeof value === 'boolean');
export const text = rule<string>('text', (value) => typeof value === 'string');

export function matching(wanted: string, pattern: RegExp): Rule<string | undefined> {
  return rule(wanted, (value) => typeof value === 'string' && pattern.test(value));
}

export function oneOf<const Word extends string>(words: readonly Word[]): Rule<Word | undefined> {
  return rule(`one of ${words.join(', ')}`, (value) => words.includes(value as Word));
}

export function either<const Choices extends readonly Rule<unknown>[]>(
  wanted: string,
  ...choices: Choices
): Rule<ValueOf<Choices[number]> | undefined> {
  return rule(wanted, (value) => choices.some((choice) => choice.accepts(value)));
}

export function listOf<Item>(
  item: Rule<Item | undefined>,
  least = 0,
  most = Infinity,
): Rule<Item[] | undefined> {
  const size = least === most ? ` of ${least}` : least > 0 ? ` of ${least} or more` : '';
  return rule(
    `a list${size}, each ${item.wanted}`,
    (value) =>
      Array.isArray(value) &&
      value.length >= least &&
      value.length <= most &&
      Array.from(value).every((one) => item.accepts(one)),
  );
}

/** A flag has no way to write a list of one, so an item alone will do. */
export function oneOrMore<Item>(
  item: Rule<Item | undefined>,
): ConvertingRule<Item[] | undefined, Item | Item[]> {
  return {
    ...rule<Item[]>(
      `${item.wanted}, or a list of those`,
      (value) => item.accepts(value) || listOf(item, 1).accepts(value),
    ),
    convert: (value) => (Array.isArray(value) ? value : [value]),
  };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** An object with any names. */
export function recordOf<Item>(
  item: Rule<Item | undefined>,
): ConvertingRule<Record<string, Item> | undefined, Record<string, Item>> {
  return {
    ...rule<Record<string, Item>>('an object', isObject),
    convert(record, owner, path) {
      for (const [name, value] of Object.entries(record))
        check(item.accepts(value), `${owner}: ${path}.${name}`, item.wanted, value);
      return { ...record };
    },
  };
}

export type JSONType = string | number | boolean | null | JSONType[] | { [name: string]: JSONType };

function isJson(value: unknown): boolean {
  if (value === null) return true;
  if (typeof value !== 'object')
    return [text, boolean, anyNumber].some((one) => one.accepts(value));
  const plain = Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
  return plain && Object.values(value).every(isJson);
}

export const json = rule<JSONType>('what JSON can hold', isJson);

/** An option's value as people read it. */
export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
