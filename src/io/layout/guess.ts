/**
 * Guesses one pattern for all the paths. It goes by how the slots of the names vary together, and by
 * few words. Where several readings fit, it gives them all as a question, and chooses none.
 */
import { nameKey } from '../../data/classes.js';
import { groupsOf } from '../../data/group-by.js';
import { listed } from '../../data/words.js';
import { isTestSide } from '../vocabulary/facts.js';
import { isActivity, isBodyPart, MANNER, SUBJECT } from '../vocabulary/file-names.js';
import { wordsOf } from '../vocabulary/names.js';
import type { Layout } from './layout.js';
import { compile } from './pattern.js';
import { gapOf, isAll, share, type Slot, slotsOf, spread, varies } from './slots.js';

export interface Evidence {
  /** The files of each recording, its own first, and any label that they are known to have. */
  recordings: { paths: string[]; label?: string }[];
  wanted: { label: boolean; subject: boolean };
  positions: ReadonlySet<string>;
}

export interface Guess {
  pattern?: string;
  /** Takes numbers and words for filing off the few labels that have them. */
  classes?: Layout['classes'];
  /** Why the caller must choose. With no doubt, `others` are only hints. */
  doubt?: string;
  others: string[];
}

type Roles = { label?: Slot; subject?: Slot };

const MOST_CHOICES = 6;
/** More labels than this that need tidying show that the names follow no one pattern. */
const MOST_RENAMES = 12;

const moves = (slot: Slot): number => share(slot, isActivity);
const recurs = ({ keys }: Slot): boolean => new Set(keys).size < keys.length;
const sampleOf = ({ values }: Slot): string => listed([...new Set(values)], 3);
/** Numbers, and codes that differ only in their number, may be trials as well as people or classes. */
const counts = ({ keys }: Slot): boolean =>
  keys.every((key) => /\d/.test(key) && key.replace(/\d+/, '') === keys[0].replace(/\d+/, ''));

/** Whether two slots say the same thing, as in Walking/wlk_1.csv. */
function repeats(a: Slot, b: Slot): boolean {
  if (spread(a.keys, b.keys) + spread(b.keys, a.keys) > 0) return false;
  const holds = (long: string, short: string): boolean =>
    [...short].reduce((at, letter) => long.indexOf(letter, at) + 1 || Infinity, 0) < Infinity;
  const alike = a.keys.filter((key, at) => holds(key, b.keys[at]) || holds(b.keys[at], key));
  return alike.length > a.keys.length / 2 || moves(a) * moves(b) > 0;
}

/** The roles, or else the doubt; and the other readings that fit. */
function assign(all: Slot[], { wanted, recordings }: Evidence): [Roles, Roles[], string?] {
  const slots = all.filter(varies);
  const isCoded = (slot: Slot): boolean =>
    share(slot, (one) => SUBJECT.exec(one)?.[0] === one) > 0.5;
  const isPlace = (slot: Slot): boolean =>
    share(slot, (one) => wordsOf(one).some(isBodyPart)) === 1;
  const distinct = (some: Slot[]): Slot[] =>
    some.filter((slot, at) => !some.slice(0, at).some((other) => repeats(slot, other)));
  const coded = distinct(
    slots.filter(isCoded).sort((a, b) => b.keys[0].search(/\d/) - a.keys[0].search(/\d/)),
  );
  const open = distinct(
    slots
      .filter(
        (slot) =>
          2 * slot.cores.filter(Boolean).length >= slot.cores.length &&
          !isCoded(slot) &&
          (!isPlace(slot) || moves(slot)),
      )
      .sort((a, b) => moves(b) - moves(a)),
  );
  const numbers = distinct(slots.filter((slot) => isAll(slot, 'number') && recurs(slot))).filter(
    ({ values }) => values.every((value) => /^\d{1,5}$/.test(value)),
  );
  const named = open.filter((slot) => moves(slot) > 0 || slot.folder || recurs(slot));

  const isLone =
    open.length === 1 && named.length === 1 && (named[0] !== slots.at(-1) || !counts(named[0]));
  const label =
    wanted.label && open.length > 0 && (moves(open[0]) > 0 || isLone) ? open[0] : undefined;
  const classes = label?.keys ?? recordings.map((one) => nameKey(one.label ?? ''));
  const crosses = (slot: Slot, keys = classes): boolean =>
    new Set(keys).size === 1 || (spread(slot.keys, keys) >= 0.5 && spread(keys, slot.keys) > 0);
  const isClass = (slot: Slot): boolean => slot.keys.some((key, at) => key === classes[at]);
  const rest = open.filter(
    (slot) => slot !== label && recurs(slot) && share(slot, (one) => MANNER.test(one)) < 1,
  );
  const people = rest.filter(
    (slot) =>
      (label ?? (!wanted.label && slot.folder && !isClass(slot) && moves(slot) < 0.5)) &&
      // A count that comes after the class is more often a trial.
      !(counts(slot) && label && all.indexOf(slot) > all.indexOf(label)),
  );
  const fitting = people.filter((slot) => crosses(slot) && moves(slot) < 0.5);
  const subject = wanted.subject ? (coded[0] ?? fitting[0]) : undefined;

  const labels: (Slot | undefined)[] = !wanted.label
    ? [undefined]
    : label
      ? named.filter((one) => moves(one) > moves(label) / 2 || one === label)
      : named;
  const readings = (some: (Slot | undefined)[]): Roles[] =>
    some.flatMap((one) => {
      const others = [...new Set([...fitting, ...(label ? rest : open)])];
      const fits = (other: Slot): boolean =>
        other !== one && crosses(other, one?.keys) && moves(other) < 0.5;
      const crossing = (others.some(fits) ? others : numbers).filter(fits);
      const subjects =
        coded.length > 0
          ? coded
          : [...crossing, undefined, ...people.filter((other) => !moves(other))];
      const own = wanted.subject ? [...new Set(subjects)] : [undefined];
      return own.flatMap((other) => (other === one ? [] : { label: one, subject: other }));
    });
  const asking = (doubt: string, some = labels, more: Roles[] = []): [Roles, Roles[], string] => [
    {},
    [...readings(some), ...more],
    doubt,
  ];
  const either = (some: Slot[]): string => some.map(sampleOf).join('; or ');
  if (wanted.label && labels.length > (label ? 1 : 0))
    return asking(`the classes could be ${either(labels as Slot[])}`);
  const rivals =
    coded.length > 0
      ? coded.filter(({ keys }) => keys[0].search(/\d/) < 3 === coded[0].keys[0].search(/\d/) < 3)
      : fitting;
  // Among several codes of one letter, as in W60_S1_R12, an S may stand for anything.
  const codes = slots.filter((slot) => share(slot, (value) => /^\p{L}\d+$/u.test(value)) === 1);
  if (subject && codes.length > 2 && codes.includes(subject))
    return asking(`${sampleOf(subject)} may be people or not`, [label], [{ label }]);
  if (wanted.subject && rivals.length > 1) return asking(`the people could be ${either(rivals)}`);
  if (wanted.subject && !subject && people.length > 0)
    return asking(`${sampleOf(people[0])} could be people, but they follow the classes`);
  const hints =
    wanted.label && !label
      ? [...open, ...numbers].map((one) => ({ label: one, subject }))
      : subject
        ? []
        : readings([label]);
  return [
    { label, subject },
    hints.filter((one) => one.label !== label || one.subject !== subject),
  ];
}

/** Ways to spell a pattern: the label's field, the wildcard, and what stands for a number. */
const STYLES = [
  ['{label}', '*', ''],
  ['{label+}', '*', ''],
  ['{label}', '*', '{number}'],
  ['{label}', '{other}', '{number+}'],
  ['{label+}', '{other}', ''],
  ['{label}', '', '{number}'],
];
const TWO_WILDCARDS = /(?!\*\*\/)(\*|\{other\}|\{number\+?\})[^/{*]*(\*|\{other\}|\{number\+?\})/y;

/** The pattern of one folder's or file's name. With no wildcard in the style, constants are spelled out. */
function spelling(slots: readonly Slot[], roles: Roles, [label, any, number]: string[]): string {
  const fieldOf = (slot: Slot): string | undefined =>
    slot === roles.label ? label : slot === roles.subject ? '{subject}' : undefined;
  if (!slots.some(fieldOf)) return '*';
  const parts = slots.map((slot, at) => {
    const gap = at === 0 ? '' : gapOf(slots[at - 1], slot);
    if (isAll(slot, 'number') && !fieldOf(slot) && (number || (at > 0 && !gap)))
      return number || '{number}';
    return (gap ?? '') + (fieldOf(slot) ?? (any || (varies(slot) ? '*' : slot.values[0])));
  });
  const [{ names, pieces }, last] = [slots[0], slots.at(-1)!];
  const after = fieldOf(last) ? names[0].slice(last.pieces[0].at(-1)?.to) : '';
  return (
    names[0].slice(0, pieces[0][0]?.from) +
    parts.join('').replace(/(\{number\+?\})+/g, '$1') +
    after
  );
}

/** Makes one `*` of two neighbouring wildcards, wherever the pattern then still fits. */
function shortened(pattern: string, fits: (pattern: string) => boolean): string {
  for (let at = pattern.length; at >= 0; at--) {
    TWO_WILDCARDS.lastIndex = at;
    const shorter = pattern.replace(TWO_WILDCARDS, '*');
    if (shorter !== pattern && fits(shorter)) pattern = shorter;
  }
  return pattern;
}

/** `fromTop` lines the folders up from the top, where the paths differ in depth. */
function guessAt(evidence: Evidence, fromTop: boolean): [Guess, number] {
  const { recordings, positions } = evidence;
  const paths = recordings.map(({ paths }) => paths[0].normalize('NFC'));
  const endings = new Set(
    recordings.flatMap((one) => one.paths.map((path) => /(\.[a-z]\w*)?$/.exec(path)![0])),
  );
  const split = paths.map((path) => path.replace(/\.[a-z]\w*$/, '').split('/'));
  const depth = split.reduce((least, { length }) => Math.min(least, length), Infinity);
  const levels = Array.from({ length: depth }, (_, at) => {
    const names = split.map((all) => all.at(fromTop && at < depth - 1 ? at : at - depth)!);
    return slotsOf(names, at < depth - 1, positions);
  });
  /** A pattern is kept only if it gives each path what the slots do. */
  const patternOf = (roles: Roles): string | undefined => {
    const spelled = STYLES.map((style) => {
      const names = levels.map((slots) => spelling(slots, roles, style));
      if (fromTop) names.splice(-1, 0, '**');
      const first = fromTop ? 0 : names.findIndex((name) => name !== '*');
      return names.slice(first).join('/') + (endings.size === 1 ? [...endings][0] : '');
    });
    const fits = (pattern: string, files: number): boolean => {
      const matches = compile(pattern);
      return recordings.every((one, at) =>
        one.paths
          .slice(0, files)
          .map(matches)
          .every(
            (found) =>
              found?.label === roles.label?.values[at] &&
              found?.subject === roles.subject?.values[at],
          ),
      );
    };
    // It should fit all the files of each recording, and must fit the first.
    const [sound] = [Infinity, 1].flatMap((files) => {
      const pattern = spelled.find((one) => fits(one, files));
      return pattern ? shortened(pattern, (one) => fits(one, files)) : [];
    });
    return sound;
  };
  const [roles, readings, doubt] = assign(levels.flat(), evidence);
  const { label, subject } = roles;
  const some = readings.filter((one) => one.label ?? one.subject).slice(0, MOST_CHOICES);
  const others = some.flatMap((one) => patternOf(one) ?? []);
  const sides = new Set(label?.values.map((value) => isTestSide(value)));
  const renames = (label?.values ?? [])
    .map((value, at) => [value, label!.cores[at] || null] as const)
    // With nothing called test, a train is a vehicle.
    .filter(([from, to]) => from !== to && (to ?? (isTestSide(from) !== false || sides.has(true))));
  const classes = Object.fromEntries(renames);
  const pattern =
    (label ?? subject) && Object.keys(classes).length <= MOST_RENAMES
      ? patternOf(roles)
      : undefined;
  const named = label ?? readings[0]?.label;
  const score = (named && (pattern ?? doubt) ? 1 + moves(named) : 0) + (pattern && subject ? 1 : 0);
  if (pattern || !(label ?? subject)) return [{ pattern, classes, doubt, others }, score];
  return [
    {
      doubt: `they seem to hold ${sampleOf((label ?? subject)!)}, but no one pattern fits them all`,
      others,
    },
    0,
  ];
}

export function guessPattern(evidence: Evidence): Guess {
  const { recordings } = evidence;
  const byDepth = groupsOf(recordings, ({ paths }) => paths[0].split('/').length);
  if (byDepth.length === 1) return guessAt(evidence, false)[0];
  const [usual] = byDepth.sort((a, b) => b.length - a.length);
  const [ofUsual, score] = guessAt({ ...evidence, recordings: usual }, false);
  const tries = [guessAt(evidence, true), guessAt(evidence, false)];
  tries.push([ofUsual, (score * usual.length) / recordings.length]);
  return tries.reduce((best, one) => (one[1] > best[1] ? one : best))[0];
}
