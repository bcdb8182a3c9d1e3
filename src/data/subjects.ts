/** Finds the subjects that a caller names, and draws subjects to hold out. */
import { InputError } from '../errors.js';
import { createRandom } from '../signal/random.js';
import { nameKey } from './classes.js';
import { listed } from './words.js';

/** The data's own spelling of each name. `6` finds `06`, `s6` or `subject_6` if only one fits. */
export function matchSubjects(
  flag: string,
  names: readonly (string | number)[],
  subjects: readonly string[],
): string[] {
  const numberIn = (subject: string): number => Number(/^\D*(\d+)$/.exec(subject)?.[1]);
  const matched = names.map(String).map((name) => {
    const [found] =
      [
        subjects.filter((subject) => subject === name),
        subjects.filter((subject) => nameKey(subject) === nameKey(name)),
        subjects.filter((subject) => numberIn(subject) === Number(name)),
      ].find((fitting) => fitting.length === 1) ?? [];
    if (found !== undefined) return found;
    throw new InputError(
      `${flag} names ${name}, who is not in the data. ` +
        (subjects.length > 0
          ? `Its subjects are ${listed(subjects, 40)}.`
          : 'It names no subjects: add a subject column, or give --pattern or --labels.'),
    );
  });
  return [...new Set(matched)];
}

/**
 * Draws a share of the subjects, and at least one, passing over any whose loss would leave a class
 * with nobody to learn it from. `classesOf` has each subject's classes, in the order of the names.
 */
export function drawSubjects(
  classesOf: ReadonlyMap<string, ReadonlySet<number>>,
  share: number,
  ...keys: (number | string)[]
): string[] {
  const left = new Set(classesOf.keys());
  const wanted = Math.max(1, Math.round(share * left.size));
  const drawn: string[] = [];
  for (const subject of createRandom(...keys).shuffle([...left])) {
    const taught = (label: number): boolean =>
      [...left].some((other) => other !== subject && classesOf.get(other)!.has(label));
    if (drawn.length === wanted || ![...classesOf.get(subject)!].every(taught)) continue;
    left.delete(subject);
    drawn.push(subject);
  }
  return drawn;
}
