/** The one validator: turns untrusted options into typed ones, by a set of rules. */
import { InputError } from '../errors.js';
import { check } from '../signal/checks.js';
import {
  isObject,
  rule,
  type ConvertingRule,
  type InputOf,
  type Rule,
  type RuleSet,
  type ValueOf,
} from './rules.js';

// Indexing drops the alias, so that editors and declarations show the options themselves.

/** What a caller may give. */
export type Given<Rules extends RuleSet> = [
  { -readonly [Name in keyof Rules]?: InputOf<Rules[Name]> },
][0];

/** The same once it has been checked. */
export type Checked<Rules extends RuleSet> = [
  { -readonly [Name in keyof Rules]?: ValueOf<Rules[Name]> },
][0];

/** With the defaults filled in. */
export type Filled<Rules extends RuleSet> = [
  { -readonly [Name in keyof Rules]: Rules[Name]['fallback'] },
][0];

type AnyRule = Rule<unknown> & Partial<ConvertingRule<unknown, unknown>> & { required?: true };

/**
 * Gives the options that were given, without those that are `undefined`. `owner` says whose they are
 * in an error, and `within` names the option that holds them, if one does.
 */
export function checkOptions<Rules extends RuleSet>(
  owner: string,
  rules: Rules,
  given: unknown,
  within?: string,
): Checked<Rules> {
  check(isObject(given), `${owner}: options`, 'an object', given);
  const pathOf = (name: string): string => (within ? `${within}.${name}` : name);
  const stray = Object.keys(given).find((name) => !Object.hasOwn(rules, name));
  if (stray !== undefined) {
    const known = Object.keys(rules).join(', ') || 'none';
    const holder = within ? `${owner}: ${within}` : owner;
    throw new InputError(`${holder} has no option "${stray}". It has ${known}.`);
  }
  const checked: Record<string, unknown> = {};
  for (const name of new Set([...Object.keys(given), ...Object.keys(rules)])) {
    const [one, value]: [AnyRule, unknown] = [rules[name], given[name]];
    if (value === undefined && !one.required) continue;
    check(one.accepts(value), `${owner}: ${pathOf(name)}`, one.wanted, value);
    checked[name] = one.convert ? one.convert(value, owner, pathOf(name)) : value;
  }
  return checked as Checked<Rules>;
}

/** Every option that the rules name: its value in `options`, or else its default. */
export function withDefaults<Rules extends RuleSet>(
  rules: Rules,
  options: NoInfer<Checked<Rules>> = {},
): Filled<Rules> {
  const given = options as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(rules).map(([name, { fallback }]) => [name, given[name] ?? fallback]),
  ) as Filled<Rules>;
}

/** Checks the options and fills in the defaults. */
export function parseOptions<Rules extends RuleSet>(
  owner: string,
  rules: Rules,
  given: unknown,
): Filled<Rules> {
  return withDefaults(rules, checkOptions(owner, rules, given));
}

/** An option that holds options of its own. */
export function group<Rules extends RuleSet>(
  rules: Rules,
): ConvertingRule<Checked<Rules> | undefined, Given<Rules>> & { readonly parts?: RuleSet } {
  return {
    ...rule<Checked<Rules>>('an object', isObject),
    parts: rules,
    convert: (value, owner, path) => checkOptions(owner, rules, value, path),
  };
}

/** Those of the options that the rules name. They are not checked. */
export function pickOptions<Rules extends RuleSet>(rules: Rules, options: object): Checked<Rules> {
  return Object.fromEntries(
    Object.entries(options).filter(([name]) => Object.hasOwn(rules, name)),
  ) as Checked<Rules>;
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
