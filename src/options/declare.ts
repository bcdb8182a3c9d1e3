/** An option of a run as its users meet it. Its flag, its help and its row in the docs follow from this. */
import type { Rule, RuleSet } from './rules.js';

export const TOPICS = [
  'Method and model',
  'Windows',
  'Who is held out',
  'Optimising',
  'Machine',
] as const;

export interface Flag {
  topic: (typeof TOPICS)[number];
  /** The placeholder for its value. A switch has none, `names` is a list, and `name=value` may be repeated. */
  value?: string;
  help: string;
  /** The default in words, where one value does not say it all. */
  usual?: string;
  /** Where the flag is not the option's name in kebab case. */
  name?: string;
  /** The option within a group that the flag sets. */
  part?: string;
  /** `pretrain` has no use for it. */
  classifierOnly?: true;
}

export type Declared = Rule<unknown> & {
  readonly flags: readonly Flag[];
  readonly parts?: RuleSet;
};

export function option<One extends Rule<unknown>>(
  rule: One,
  ...flags: Flag[]
): One & { readonly flags: readonly Flag[] } {
  return { ...rule, flags };
}

export interface NamedFlag extends Flag {
  name: string;
  /** The option that it sets, and that option's rule. */
  option: string;
  rule: Rule<unknown>;
}

/** Topic by topic, each with its name filled in, and with its value in `settings` as its default. */
export function flagsOf(
  options: Readonly<Record<string, Declared>>,
  settings: Readonly<Record<string, { value: unknown }>> = {},
): NamedFlag[] {
  const flags = Object.entries(options).flatMap(([option, rule]) =>
    rule.flags.map((flag) => ({
      name: option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
      usual:
        flag.value &&
        ((settings[option]?.value ?? rule.fallback) as string | number | undefined)?.toString(),
      ...flag,
      option,
      rule: flag.part ? rule.parts![flag.part] : rule,
    })),
  );
  return TOPICS.flatMap((topic) => flags.filter((flag) => flag.topic === topic));
}
