/** Works out which recordings a list of labels speaks of, and labels them. */
import { listed } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { type Context, type Part, withNames } from '../part.js';
import { fileName, folderOf } from '../source.js';
import { withoutSensor } from '../table/names.js';
import { withIntervals } from './intervals.js';
import type { Entry, LabelList } from './list.js';

const LIST_WORDS = /\b(labels?|annotations?|intervals?|events|activities|segments)\b/g;

function plainPath(path: string): string {
  const plain = path.normalize('NFC').replaceAll('\\', '/').toLowerCase();
  return plain.replace(/^(\.{0,2}\/)+|\/$/g, '').replace(/(\.(csv|tsv|txt|dat|json|gz|zip))+$/, '');
}

/** The names by which a manifest can mean a part, best first: its path, a tail of it, or its folder. */
function namesOf({ source }: Part): string[] {
  const tails = (path: string): string[] =>
    path.split('/').map((_, from, all) => all.slice(from).join('/'));
  const path = plainPath(source.path);
  return [plainPath(source.name), ...tails(path), ...tails(plainPath(folderOf(source)))];
}

function applyEntries(
  part: Part,
  entries: readonly Entry[],
  list: LabelList,
  context: Context,
): Part {
  const whole = entries.filter(({ start }) => start === undefined);
  const timed = entries.filter(({ start }) => start !== undefined);
  const [labels, subjects] = [
    whole.map(({ label }) => label),
    entries.map(({ subject }) => subject),
  ].map((names) => [...new Set(names.filter((name) => name !== undefined))]);
  if (labels.length > 1) {
    throw new InputError(
      `${list.source.name} gives ${part.source.name} several labels, ${listed(labels)}. Add start and end columns, or keep one.`,
    );
  }
  const subject = subjects.length === 1 && entries[0].file !== undefined ? subjects[0] : undefined;
  const named = withNames(part, { label: labels[0], subject }, context);
  return timed.length > 0 ? withIntervals(named, timed, list, context) : named;
}

function applyManifest(parts: readonly Part[], list: LabelList, context: Context): Part[] {
  const byFile = new Map<string, Entry[]>();
  for (const entry of list.entries) {
    const key = plainPath(entry.file ?? '');
    if (!byFile.get(key)?.push(entry)) byFile.set(key, [entry]);
  }
  const unused = new Set(byFile.keys());
  const labelled = parts.map((part) => {
    const name = namesOf(part).find((one) => one !== '' && byFile.has(one));
    if (name === undefined) {
      context.notices.warn('labels', part.source.name, `not listed in ${list.source.name}`);
      return part;
    }
    unused.delete(name);
    return applyEntries(part, byFile.get(name)!, list, context);
  });
  if (unused.size > 0) {
    context.notices.warn(
      'labels',
      list.source.name,
      `it lists files that were not read: ${listed([...unused], 5)}`,
    );
  }
  return labelled;
}

/** The parts that a list with no file column is for: those of its name, or else those beside it. */
function targetsOf(parts: readonly Part[], list: LabelList, given: boolean): readonly Part[] {
  const stem = (name: string): string =>
    withoutSensor(name.replace(/\.\w+$/, ''))
      .replace(LIST_WORDS, '')
      .trim();
  const own = stem(fileName(list.source));
  const beside = parts.filter(({ source }) => folderOf(source) === folderOf(list.source));
  const named = (some: readonly Part[]): Part[] =>
    some.filter(({ source }) => own !== '' && stem(fileName(source)) === own);
  const found = [named(beside), named(parts)].find((some) => some.length > 0);
  const candidates = found ?? (given ? parts : own === '' || beside.length === 1 ? beside : []);
  // Dates, or a subject column, say which recording an interval is in. Seconds from a start do not.
  const absolute =
    list.dated || list.entries.every(({ start, subject }) => start! > 1e8 || subject !== undefined);
  if (candidates.length <= 1 || absolute) return candidates;
  throw new InputError(
    `${list.source.name} does not say which of ${candidates.length} recordings its intervals are in. ` +
      'Add a file column, or name it after one recording, as walk.labels.csv is after walk.csv.',
  );
}

/** `given` says that the caller named the list, and it was not just found in a folder. */
export function applyList(
  parts: readonly Part[],
  list: LabelList,
  given: boolean,
  context: Context,
): Part[] {
  if (list.entries.some(({ file }) => file !== undefined))
    return applyManifest(parts, list, context);
  const targets = new Set(targetsOf(parts, list, given));
  if (targets.size === 0)
    context.notices.warn(
      'labels',
      list.source.name,
      'its intervals are for no recording that was read; --labels applies it',
    );
  return parts.map((part) =>
    targets.has(part) ? applyEntries(part, list.entries, list, context) : part,
  );
}
