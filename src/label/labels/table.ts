/** Reads the table of `file,start,end,label` with every cell kept, so that it can be written again. */
import { isUtf8 } from 'node:buffer';
import { isBlank, tidyName, withoutTextMark } from '../../data/classes.js';
import { quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { SKIPPED, type TimeRange } from '../intervals.js';
import { splitRows } from './dsv.js';

export const COLUMNS = ['file', 'start', 'end', 'label'] as const;

export interface Row {
  readonly file: string;
  /** Absent: the whole recording. */
  readonly range?: TimeRange;
  readonly label: string;
  /** Those of the other columns. */
  readonly cells: readonly string[];
}

export interface Table {
  readonly otherColumns: readonly string[];
  readonly rows: readonly Row[];
  /** It has text that is in no column, such as a title, or its code page is a guess. */
  readonly inexact?: boolean;
}

export const EMPTY_TABLE: Table = { otherColumns: [], rows: [] };

/** The table is in another form, which only the general reader of labels may know. */
export class OtherForm extends InputError {}

const MOST_TITLE_LINES = 8;
/** Three years. A later time is on a calendar. */
const MOST_SECONDS = 1e8;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function decode(bytes: Buffer, encoding = 'windows-1252'): { text: string; guessed: boolean } {
  const [first, second] = bytes;
  const marked =
    (first === 0xff && second === 0xfe) || second === 0
      ? 'utf-16le'
      : (first === 0xfe && second === 0xff) || first === 0
        ? 'utf-16be'
        : isUtf8(bytes) && 'utf-8';
  // Without `stream`, some versions of Node read windows-1252 as Latin-1.
  const text = new TextDecoder(marked || encoding).decode(bytes, { stream: true });
  return { text: text.replace(/^\ufeff+/, ''), guessed: !marked };
}

const columnsIn = (header: readonly string[]): number[] =>
  COLUMNS.map((name) => header.findIndex((cell) => cell.trim().toLowerCase() === name));

function rangeIn(start: string, end: string, place: string): TimeRange | undefined {
  if (start === '' && end === '') return undefined;
  if (start === '' || end === '')
    throw new InputError(
      `${place}: the interval has no ${start ? 'end' : 'start'}. Give both times.`,
    );
  const [from, to] = [start, end].map((cell) => {
    const text = cell.replace(',', '.');
    // In 1,234 the comma may mark thousands or a fraction.
    if (NUMBER.test(text) && !/^[1-9]\d{0,2},\d{3}$/.test(cell) && Number(text) < MOST_SECONDS)
      return Number(text);
    throw new OtherForm(
      `${place}: ${quoted(cell)} is no time. Give seconds from the recording's start, such as 12.5.`,
    );
  });
  if (to < from)
    throw new InputError(`${place}: the interval ends before it starts. Swap the two.`);
  return { start: from, end: to };
}

export function parseTable(bytes: Buffer, path: string, encoding?: string): Table {
  const { text, guessed } = decode(bytes, encoding);
  if (text.trim() === '') return EMPTY_TABLE;
  for (const separator of [',', ';', '\t', '|']) {
    const lines = splitRows(text, separator);
    const top = lines
      .slice(0, MOST_TITLE_LINES + 1)
      .findIndex((cells) => !columnsIn(cells).includes(-1));
    if (top < 0) continue;
    const header = lines[top];
    const own = columnsIn(header);
    const others = [...header.keys()].filter((column) => !own.includes(column));
    const rows: Row[] = [];
    let [line, inexact] = [1, guessed && !encoding];
    lines.forEach((cells, index) => {
      const place = `${path}, line ${line}`;
      line += cells.join().split('\n').length;
      if (cells.join('').trim() === '' || cells.join() === header.join()) return;
      if (index < top || /^(#|```)/.test(cells[0])) return void (inexact = true);
      if (
        cells.slice(header.length).join('').trim() !== '' ||
        cells.length <= Math.max(own[1], own[2])
      ) {
        throw new InputError(
          `${place}: it has ${cells.length} of ${header.length} cells. Give each column one cell, and put quotes around a name that has a ${quoted(separator)}.`,
        );
      }
      const [file, start, end, label] = own.map((column) => (cells[column] ?? '').trim());
      if (/[\r\n]/.test(file + label))
        throw new InputError(`${place}: a name runs on into the next line. Close its quote.`);
      rows.push({
        file: withoutTextMark(file),
        range: rangeIn(start, end, place),
        label: isBlank(label) ? SKIPPED : tidyName(label),
        cells: others.map((column) => withoutTextMark(cells[column] ?? '')),
      });
    });
    return { otherColumns: others.map((column) => withoutTextMark(header[column])), rows, inexact };
  }
  throw new OtherForm(`${path}, line 1: it needs the header ${COLUMNS.join()}.`);
}
