/** Finds the subjects that a caller names, and draws subjects to hold out. */
import { InputError } from '../errors.js';
import { createRandom } from '../signal/random.js';
import { nameKey, tidyName } from './classes.js';
import type { RecordingInfo } from './dataset.js';
import type { Notices } from './notices.js';
import { listed, quoted } from './words.js';

/** `Ann` and `ann` are one person, who must not end up on both sides of a split. */
export class SubjectNames {
  private readonly byKey = new Map<string, string>();

  constructor(private readonly notices: Notices) {}

  /** The first spelling that was met of this name. */
  spelling(name: string, file: string): string {
    const [key, own] = [nameKey(name), tidyName(name)];
    const first = this.byKey.get(key) ?? own;
    this.byKey.set(key, first);
    if (first !== own) {
      const text = `the subjects ${quoted(own)} and ${quoted(first)} are one person`;
      this.notices.warn('same-subject', file, text);
    }
    return first;
  }

  respell<Named extends RecordingInfo>(recording: Named): Named {
    const { name, subject } = recording;
    return subject === undefined
      ? recording
      : { ...recording, subject: this.spelling(subject, name) };
  }
}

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
