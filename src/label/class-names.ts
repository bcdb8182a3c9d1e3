/** What a class may be called, so that training reads the same name back from the file. */
import { isBlank, tidyName } from '../data/classes.js';
import { quoted } from '../data/words.js';

/** As for any label that is read. */
const MOST_CHARACTERS = 500;

/** A sentence that says why the name will not do, if it will not. */
export function faultInName(name: string): string | undefined {
  if (isBlank(name)) return `${quoted(name)} means "no label" in a table. Choose another name.`;
  if (name.length > MOST_CHARACTERS) return `A name may have up to ${MOST_CHARACTERS} characters.`;
  return name === tidyName(name)
    ? undefined
    : `${quoted(name)} would be read as ${quoted(tidyName(name))}.`;
}
