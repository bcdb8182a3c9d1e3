/** An option of a run as its users meet it. Its flag, its help and its row in the docs follow from this. */
import type { Rule, RuleSet } from './rules.js';

export const TOPICS = [
  'Method and model',
  'Windows',
  'Who is held out',
  'Optimising',
  'Machine',
] as const;

type Topic = (typeof TOPICS)[number];

export interface Declared extends Rule<unknown> {
  readonly parts?: RuleSet;
  /** `classifierOnly` says that `pretrain` has no use for it. */
  readonly flags?: { topic: Topic; classifierOnly: boolean; texts: readonly string[] };
}

type Declare = <One extends Rule<unknown>>(rule: One, ...texts: string[]) => One;

/**
 * Declares the options of a topic. Each text is a flag, as `--name <value> help (default: words)`. The name is
 * left out where it is the option's in kebab case, the value for a switch, and the default where a plan has it.
 * The value `names` is a list, and `name=value` may be repeated.
 */
export function optionsIn(topic: Topic, classifierOnly = false): Declare {
  return (rule, ...texts) => ({ ...rule, flags: { topic, classifierOnly, texts } });
}

export interface Flag {
  topic: Topic;
  classifierOnly: boolean;
  name: string;
  value?: string;
  help: string;
  usual?: string;
  /** The option that it sets, or the part of that, and the rule for it. */
  option: string;
  part?: string;
  rule: Rule<unknown>;
}

const FLAG = /^(?:--(\S+) )?(?:<(\S+)> )?(.*?)(?: \(default: (.*)\))?$/;

const kebab = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** Topic by topic. An option's value in `settings` is its default. */
export function flagsOf(
  options: Readonly<Record<string, Declared>>,
  settings: Readonly<Record<string, { value: unknown }>> = {},
): Flag[] {
  const flags = Object.entries(options).flatMap(([option, whole]) =>
    (whole.flags?.texts ?? []).map((text) => {
      const [, name = kebab(option), value, help, words] = FLAG.exec(text)!;
      const usual = words ?? (value && (settings[option]?.value as string | number)?.toString());
      // The flag for a part of a group ends in that part's name.
      const [part, rule = whole] =
        Object.entries(whole.parts ?? {}).find(([key]) => name.endsWith(kebab(key))) ?? [];
      return { ...whole.flags!, name, value, help, usual, option, part, rule };
    }),
  );
  return TOPICS.flatMap((topic) => flags.filter((flag) => flag.topic === topic));
}
