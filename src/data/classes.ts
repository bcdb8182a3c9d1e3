/** Gives each label a number as it is met. Spellings that differ in case or spaces are one class. */
import { InputError } from '../errors.js';
import { UNLABELLED } from './dataset.js';
import type { Notices } from './notices.js';
import { naturalOrder, printable, quoted } from './words.js';

/** More than any activity data set has: such a column holds measurements or row numbers. */
const MAX_CLASSES = 5000;
const MAX_LABEL_LENGTH = 500;
const NO_LABEL = /^(|null|nan|#?n\/a|na|<na>|unlabell?ed|undefined|\?|-)$/;

/** What two spellings of one name have in common. `1.0` is how pandas writes `1` beside an empty cell. */
export function nameKey(name: string): string {
  return tidyName(name)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/ |(?<=\p{L})\.$/gu, '');
}

/** Takes off the apostrophe that keeps a spreadsheet from running a cell as a formula. */
export function withoutTextMark(text: string): string {
  return text.replace(/^'(?=[=+\-@])/, '');
}

export function tidyName(name: string): string {
  const spaced = printable(name.normalize('NFC'))
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/\s+/g, ' ');
  return withoutTextMark(spaced.trim()).replace(/^(-?\d+)[.,]0+$/, '$1');
}

export function isBlank(name: string): boolean {
  return NO_LABEL.test(nameKey(name));
}

/** Classes are numbered in the order of their names, so that the order of the files does not matter. */
export function sortedClasses(names: readonly string[]): string[] {
  return [...names].sort((a, b) => naturalOrder(a.toLowerCase(), b.toLowerCase()));
}

export class ClassTable {
  /** The first spelling that was met of each class. */
  readonly names: string[] = [];
  /** Each class's spelling in the first file by name, whichever file was read first. */
  private readonly earliest: { name: string; file: string }[] = [];
  private readonly byKey = new Map<string, number>();
  private readonly bySpelling = new Map<string, { label: string; id: number }>();
  private readonly byFile = new Map<string, string>();

  /** `rename` gives a class's new name, `null` to leave it unlabelled, or nothing to keep it. */
  constructor(
    private readonly notices: Notices,
    private readonly rename?: (key: string) => string | null | undefined,
  ) {}

  /** From now on, every label in this file stands for this one. */
  state(file: string, label: string): void {
    this.byFile.set(file, label);
  }

  /** Names that do not depend on the order in which files were read. */
  get stableNames(): string[] {
    return this.earliest.map(({ name }) => name);
  }

  idOf(written: string, file: string): number {
    const own = this.byFile.get(file) ?? written;
    let spelled = this.bySpelling.get(own);
    if (!spelled) {
      const renamed = this.rename?.(nameKey(own));
      const label = renamed === undefined ? own : (renamed ?? '');
      this.bySpelling.set(own, (spelled = { label, id: this.enter(label, file) }));
    }
    const { label, id } = spelled;
    const known = this.earliest[id];
    if (
      id !== UNLABELLED &&
      (!known || (file !== known.file && naturalOrder(file, known.file) < 0))
    ) {
      this.earliest[id] = { name: tidyName(label), file };
    }
    return id;
  }

  private enter(label: string, file: string): number {
    if (this.bySpelling.size >= MAX_CLASSES || label.length > MAX_LABEL_LENGTH) {
      throw new InputError(
        `${file}: the label ${quoted(label)} is beyond the limit of ${MAX_CLASSES} labels of ` +
          `${MAX_LABEL_LENGTH} characters. Name the right column with --columns NAME=label.`,
      );
    }
    if (isBlank(label)) return UNLABELLED;
    const known = this.byKey.get(nameKey(label));
    if (known === undefined) {
      this.byKey.set(nameKey(label), this.names.length);
      return this.names.push(tidyName(label)) - 1;
    }
    if (label.replace(/^'/, '') !== this.names[known]) {
      const text = `the labels ${quoted(label)} and ${quoted(this.names[known])} are one class`;
      this.notices.warn('same-class', file, text);
    }
    return known;
  }
}
