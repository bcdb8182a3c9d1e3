/** The rare lines that need a closer look: words among the rows, and a last line with no end. */
import { quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { decodeText } from '../text.js';
import type { Column } from './column.js';
import { type Layout, splitLine } from './layout.js';
import { namesAxes } from './names.js';

/** More than any header. */
const MOST_HEADER_BYTES = 2 ** 16;

interface Table {
  file: string;
  layout: Layout;
  channels: readonly Column[];
}

/** Files that were joined end to end may order their columns differently, which must not pass unseen. */
export function checkSameHeader(
  { file, layout }: Table,
  bytes: Uint8Array,
  number: number,
  encoding?: string,
): void {
  const line = decodeText(bytes.subarray(0, MOST_HEADER_BYTES), encoding);
  const names = splitLine(line, layout.separator);
  const plain = (name = ''): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
  if (layout.header?.every((name, index) => plain(names[index]) === plain(name)) ?? true) return;
  if (!namesAxes(names)) return;
  throw new InputError(
    `${file}, line ${number}: a second header, ${quoted(line)}, differs from the first. ` +
      'Split the file there and give both parts.',
  );
}

/**
 * Whether a last line stops inside a cell, going by the first rows and by `texts`, the labels and
 * names in the row before it.
 */
export function isCutShort(
  { layout, channels }: Table,
  bytes: Uint8Array,
  texts: readonly string[],
): boolean {
  const row = splitLine(decodeText(bytes), layout.separator);
  const [column, last] = [row.length - 1, row[row.length - 1]];
  const above = layout.sample.slice(0, -1);
  if (above.length < 2) return false;
  if (above.every(({ length }) => length > row.length)) return true;
  const cells = above.map((one) => one[column] ?? '');
  const before = texts[column];
  if (before) return before !== last && before.startsWith(last) && !cells.includes(last);
  // Fewer decimals show a cut only in a table that pads its numbers to a fixed length.
  const padded = above.some((one) =>
    channels.some(({ index }) => /[.,]\d+0$|e/i.test(one[index] ?? '')),
  );
  const decimals = (cell: string): number => /[.,]([\de+-]*)$/i.exec(cell)?.[1].length ?? 0;
  const usual = decimals(cells[0]);
  return padded && cells.every((cell) => decimals(cell) === usual) && decimals(last) < usual;
}
