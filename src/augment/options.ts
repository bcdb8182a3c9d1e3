/** What a transform's options may be, stated once for its types, its defaults and its errors. */
import { checkOptions, withDefaults } from '../options/check.js';
import { boolean, numberFrom, oneOf, wholeFrom, withDefault, type Rule } from '../options/rules.js';
import { check } from '../signal/checks.js';

export type OptionValue = number | boolean | string | readonly number[];

export type Options = Readonly<Record<string, OptionValue>>;

export type { Rule };

export type Rules = Record<string, Rule<OptionValue | undefined>>;

/** Every option, with the defaults filled in. */
export type Settings<Given extends Rules> = {
  readonly [Name in keyof Given]: Given[Name]['fallback'];
};

/** What a caller may pass. */
export type OptionsOf<Given extends Rules> = Partial<Settings<Given>> & {
  /** The chance that a window is transformed at all. Default 1. */
  readonly p?: number;
};

/** A rule with no default leaves its option undefined. */
type OrAbsent<Value, Fallback> = Fallback extends undefined ? Value | undefined : Value;

/** Far beyond any sensor's range, and small enough that float32 arithmetic on it stays finite. */
export const LARGE = 1e9;

export function number<Fallback extends number | undefined>(
  fallback: Fallback,
  least = 0,
  most = LARGE,
): Rule<OrAbsent<number, Fallback>> {
  return { ...numberFrom(least, most), fallback: fallback as OrAbsent<number, Fallback> };
}

export function whole<Fallback extends number | undefined>(
  fallback: Fallback,
  least: number,
  most: number,
): Rule<OrAbsent<number, Fallback>> {
  return { ...wholeFrom(least, most), fallback: fallback as OrAbsent<number, Fallback> };
}

export function flag(): Rule<boolean> {
  return withDefault(boolean, false);
}

export function choice<const Word extends string, Fallback extends Word | undefined>(
  fallback: Fallback,
  words: readonly Word[],
): Rule<OrAbsent<Word, Fallback>> {
  return { ...oneOf(words), fallback: fallback as OrAbsent<Word, Fallback> };
}

const CHANCE = number(1, 0, 1);

/** Checks what was `given`. Gives a copy of it, and the settings that it leads to. */
export function settle<Given extends Rules>(
  owner: string,
  rules: Given,
  given: unknown = {},
): { options: Options; settings: Settings<Given> } {
  const options = checkOptions<Rules>(owner, { ...rules, p: CHANCE }, given);
  for (const [name, value] of Object.entries(options))
    if (typeof value === 'object') options[name] = Object.freeze([...value]);
  return {
    options: Object.freeze(options) as Options,
    settings: withDefaults<Rules>(rules, options) as Settings<Given>,
  };
}

/** For two options that give a range: both or neither, and in order. */
export function checkRange<Name extends string>(
  settings: Readonly<Record<NoInfer<Name>, number | undefined>>,
  low: Name,
  high: Name,
): void {
  const [least, most] = [settings[low], settings[high]];
  if (least === undefined && most === undefined) return;
  check(least !== undefined, low, `given with ${high}`, least);
  check(most !== undefined && most >= least, high, `${least} (${low}) or more`, most);
}

/** For an option that `other` would leave with no effect. */
export function checkAbsent(options: Options, name: string, other: string): void {
  check(options[name] === undefined, name, `left out with ${other}`, options[name]);
}
