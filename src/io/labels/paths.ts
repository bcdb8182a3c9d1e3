/** Labels and subjects from the names of folders and files, by a pattern or by what the names look like. */
import { isBlank, nameKey } from '../../data/classes.js';
import { listed, quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { isTestSide } from '../vocabulary/facts.js';
import { isActivity, isBodyPart, SUBJECT } from '../vocabulary/file-names.js';
import { type Context, type Part, withNames } from '../part/part.js';
import { isSensorWord, sensorOf, wordsOf } from '../vocabulary/names.js';

interface Names {
  label?: string;
  subject?: string;
}

const MANNER =
  /^(up|down|fast|slow|left|right|in|out|upstairs|downstairs|stairs|forward|backward|jacks?)$/i;
/** Words that say how files are kept, and not what is in them. */
const FILING =
  /^(data|dataset|raw|recordings?|rec|trial|take|session|sample|part|file|log|day|rep|set|export|csv|copy|train|training|test|testing|val|valid|validation)\d*$/i;

function byPattern(parts: readonly Part[], pattern: string): Names[] {
  const pieces = pattern
    .replaceAll('\\', '/')
    .replace(/\.gz$/, '')
    .split(/(\{\w*\}|\*+)/);
  const fields = pieces.filter((piece) => piece.startsWith('{'));
  if (
    fields.length === 0 ||
    new Set(fields).size < fields.length ||
    fields.some((field) => !/^\{(label|subject)\}$/.test(field))
  ) {
    throw new InputError(
      `--pattern ${quoted(pattern)} needs {label}, {subject} or both, once each, as in "{subject}/{label}_*.csv".`,
    );
  }
  const source = pieces.map((piece) => {
    if (piece.startsWith('{')) return `(?<${piece.slice(1, -1)}>[^/]+?)`;
    return piece.startsWith('*') ? '[^/]*' : piece.replace(/[.+?^$()|[\]{}]/g, '\\$&');
  });
  const whole = new RegExp(`(?:^|/)${source.join('')}(?:\\.\\w+)?$`, 'i');
  return parts.map(({ source: { path, name } }) => {
    const match = whole.exec(path) ?? whole.exec(name.replaceAll('\\', '/'));
    if (match) return { ...match.groups };
    throw new InputError(`${name} does not match --pattern ${quoted(pattern)}.`);
  });
}

/** What is left of a folder's or file's name without its subject, sensor, positions, numbers and dates. */
function residue(segment: string, positions: readonly string[]): string {
  const pieces = segment
    .replace(SUBJECT, ' ')
    .replace(/[\d.]+ ?hz/gi, ' ')
    .split(/[^\p{L}\d]+/u);
  const isSensor = (piece: string): boolean =>
    sensorOf(wordsOf(segment)) !== undefined && wordsOf(piece).every(isSensorWord);
  return pieces
    .filter(
      (piece) =>
        !FILING.test(piece) && !isSensor(piece) && !positions.includes(piece.toLowerCase()),
    )
    .map((piece) => piece.replace(/(?<=\p{L}{3})\d+$/u, ''))
    .filter((piece) => /\p{L}/u.test(piece) && !/\d.*\p{L}|^\p{L}\d{3}/u.test(piece))
    .join('_');
}

interface Level {
  values: string[];
  folder: boolean;
}

/** A word that every name has, such as the recorder's, tells no class from another. `walk_fast` keeps its own. */
function withoutConstants(stems: readonly string[][]): string[][] {
  const constant = stems[0].filter(
    (word) =>
      !isActivity(word) && !MANNER.test(word) && stems.every((words) => words.includes(word)),
  );
  const rests = stems.map((words) => words.filter((word) => !constant.includes(word)));
  // In swipe_left and swipe_right, the constant word is the movement.
  const bare = rests.some(
    (words) => words.length === 0 || words.every((word) => MANNER.test(word)),
  );
  return bare ? [...stems] : rests;
}

/** In alice_walk and alice_stairs_up, the word at one end is not part of the activity. In walk_fast it is. */
function stemLevels(stems: readonly string[][]): string[][] {
  for (const at of stems.every((words) => words.length > 1) ? [0, -1] : []) {
    const ends = stems.map((words) => words.at(at)!);
    const rests = stems.map((words) => words.toSpliced(at, 1).join('_'));
    const apart = !ends.some((word) => isActivity(word) || MANNER.test(word));
    if (apart && rests.some(isActivity)) return [ends, rests];
  }
  return [stems.map((words) => words.join('_'))];
}

/** The levels of the paths that differ between recordings, counted from the file upward. */
function varyingLevels(paths: readonly string[][], positions: readonly string[]): Level[] {
  const residues = paths.map((segments) => segments.map((one) => residue(one, positions)));
  const depth = Math.max(...paths.map((segments) => segments.length));
  const levels: Level[] = Array.from({ length: depth - 1 }, (_, index) => ({
    values: residues.map((segments) => (index < segments.length - 1 ? segments[index] : '')),
    folder: true,
  }));
  const stems = residues.map((segments) => segments[segments.length - 1].split('_'));
  const fromStem = stemLevels(withoutConstants(stems));
  const all = [...levels, ...fromStem.map((values) => ({ values, folder: false }))];
  const repeats = (level: Level, other: Level): boolean =>
    level.values.every((value, i) => nameKey(value).includes(nameKey(other.values[i])));
  const varying = all.filter(({ values }) => new Set(values.map(nameKey)).size > 1);
  return varying.filter(
    (level, index) =>
      !varying.slice(0, index).some((other) => repeats(level, other) && repeats(other, level)),
  );
}

function activityShare({ values }: Level): number {
  const distinct = [...new Set(values.filter(Boolean))];
  return distinct.filter((value) => isActivity(value)).length / distinct.length;
}

/** People come more than once, and are not named after the files' classes or after parts of the body. */
function mayBePeople({ values }: Level, parts: readonly Part[]): boolean {
  return (
    new Set(values).size < parts.length &&
    !values.some((value, at) => parts[at].firstLabels?.includes(nameKey(value))) &&
    !values.every((value) => wordsOf(value).some(isBodyPart))
  );
}

function byGuess(parts: readonly Part[], wantsLabels: boolean, { notices }: Context): Names[] {
  const paths = parts.map(({ source }) => source.path.replace(/\.\w+$/, '').split('/'));
  const subjects = paths.map((segments) =>
    segments.map((segment) => SUBJECT.exec(segment)?.[0]).findLast(Boolean),
  );
  const numbered = new Set(subjects).size > 1 && !subjects.includes(undefined);
  const positions = new Set(
    parts.flatMap(({ channels }) => channels.map(({ position }) => position)),
  );
  const levels = varyingLevels(
    paths,
    [...positions].flatMap((one) => one?.split('_') ?? []),
  );
  let label: Level | undefined = levels.reduce<Level | undefined>(
    (best, level) => (activityShare(level) > (best ? activityShare(best) : 0) ? level : best),
    undefined,
  );
  if (!label && wantsLabels && levels.length === 1) {
    // Files are named after a class only if some name comes more than once, as in wave_1 and wave_2.
    const [only] = levels;
    const names = new Set(only.values.filter(Boolean));
    if (names.size > 1 && (only.folder || new Set(only.values).size < parts.length)) label = only;
  }
  const rest = levels.filter((level) => level !== label && !level.values.includes(''));
  if (wantsLabels && !label && levels.length > 1) {
    const text =
      'The names of the folders and files could be labels or subjects; say which with --pattern, as in "{subject}/{label}/*"';
    notices.warn('paths', '', text);
  }
  const crossed = rest.length === 1 && (label !== undefined || (!wantsLabels && rest[0].folder));
  const person = !numbered && crossed && mayBePeople(rest[0], parts) ? rest[0] : undefined;
  // A folder's name is kept as it is unless it has a number or a date in it.
  const spelled = (level: Level | undefined, index: number): string | undefined => {
    const value = level?.values[index];
    return value
      ? (paths[index].find((segment) => segment.replace(/[^\p{L}\d]+/gu, '_') === value) ?? value)
      : undefined;
  };
  return parts.map((_, index) => ({
    label: wantsLabels ? spelled(label, index) : undefined,
    subject: numbered ? subjects[index] : spelled(person, index),
  }));
}

/** Folders or files named `train` and `test` are the sides of a split, if there are both. */
function withSides(parts: readonly Part[], context: Context): Part[] {
  const sides = parts.map(({ source }) => {
    const levels = source.path.split('/');
    const words = wordsOf(levels.pop()!);
    const sideIn = (names: string[]): boolean | undefined =>
      names.map((name) => isTestSide(name)).findLast((side) => side !== undefined);
    // `Test Data` is a side, and `balance_test` is not.
    const folders = levels.slice(1).map(wordsOf);
    const plain = folders.filter((all) => all.every((word) => FILING.test(word) || word === 'dev'));
    return sideIn(plain.flat()) ?? sideIn(words);
  });
  if (!sides.includes(true) || !sides.includes(false)) return [...parts];
  return parts.map((part, at) => (sides[at] ? withNames(part, { heldOut: true }, context) : part));
}

function withGuesses(parts: readonly Part[], context: Context): Part[] {
  const labelled = parts.some((part) => part.labelled);
  const hasSubjects = parts.some((part) => part.hasSubjects);
  const names = byGuess(parts, !labelled, context).map(({ label, subject }) => ({
    label,
    subject: hasSubjects ? undefined : subject,
  }));
  for (const field of ['label', 'subject'] as const) {
    const found = [...new Set(names.flatMap((one) => one[field] ?? []))].filter(
      (name) => !isBlank(name),
    );
    if (found.length === 0) continue;
    const text = `The ${field}s ${listed(found, 8)} were taken from the names of folders and files; --pattern overrides that`;
    context.notices.warn('paths', '', text);
  }
  return parts.map((part, index) => withNames(part, names[index], context));
}

/**
 * Names what has no name yet: by the caller's pattern, then by its metadata, then by a guess from
 * the paths. A guess is made only where no file has labels, or none has subjects.
 */
export function withPathNames(parts: readonly Part[], context: Context): Part[] {
  const { pattern } = context.options;
  const stated = pattern && pattern !== 'none' ? byPattern(parts, pattern) : [];
  // One subject in the metadata of every file may be the app's default, so the paths are asked first.
  const constant = new Set(parts.map(({ facts }) => facts?.subject)).size === 1;
  let named = parts.map((part, at) => {
    const { label, subject, heldOut } = part.facts ?? {};
    const own = { label, heldOut, subject: constant ? undefined : subject };
    return withNames(part, { ...own, ...stated[at] }, context);
  });
  if (!pattern && parts.length > 1) named = withGuesses(named, context);
  if (constant)
    named = named.map((one) => withNames(one, { subject: one.facts?.subject }, context));
  return pattern === 'none' ? named : withSides(named, context);
}
