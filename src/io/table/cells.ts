/** Finds the edges of one cell in bytes: the scanner's way for whatever is not a bare number. */
import { decodeText, LINE_FEED, RETURN } from '../files/text.js';
import type { Dialect } from './dialect.js';

/** What a byte means between cells. Any other byte is 0. */
export const [SEPARATOR, END] = [1, 2];

const [TAB, SPACE, QUOTE, APOSTROPHE, SEMICOLON] = [9, 32, 34, 39, 59];
/** A note in quotes may hold line ends. A quote that does not close within this many bytes is a stray. */
const MAX_QUOTED_BYTES = 4096;

export class CellReader {
  readonly kinds = new Uint8Array(256);
  /** The last cell, with no quotes or padding. */
  from = 0;
  to = 0;
  /** Line ends inside it. */
  breaks = 0;
  /** Its quote was still open at the end of the bytes. */
  open = false;
  /** Some text was not UTF-8, and no other encoding was given. */
  guessedEncoding = false;
  private quoted = false;

  constructor(
    { separator, terminated }: Dialect,
    private readonly encoding?: string,
  ) {
    this.kinds[separator.charCodeAt(0)] = SEPARATOR;
    if (separator === ' ') this.kinds[TAB] = SEPARATOR;
    this.kinds[LINE_FEED] = this.kinds[RETURN] = END;
    if (terminated) this.kinds[SEMICOLON] = END;
  }

  /** Gives the position of the separator or line end after the cell that begins at `start`. */
  read(bytes: Uint8Array, start: number): number {
    const { kinds } = this;
    let from = start;
    while (bytes[from] <= SPACE && kinds[bytes[from]] === 0) from++;
    this.breaks = 0;
    this.quoted = false;
    if (bytes[from] === QUOTE || bytes[from] === APOSTROPHE) {
      const stop = this.readQuoted(bytes, from);
      if (stop >= 0) return stop;
    }
    let stop = from;
    while (kinds[bytes[stop]] === 0) stop++;
    this.trim(bytes, from, stop);
    return stop;
  }

  text(bytes: Uint8Array): string {
    const cell = bytes.subarray(this.from, this.to);
    const text = decodeText(cell, this.encoding);
    if (text.length === cell.length && !this.encoding && /[^\0-~]/.test(text))
      this.guessedEncoding = true;
    return this.quoted ? text.replaceAll('""', '"') : text;
  }

  /** Whether a line has nothing but separators, spaces and empty quotes. */
  isBlank(line: Uint8Array): boolean {
    return line.every((byte) => byte <= SPACE || byte === QUOTE || this.kinds[byte] !== 0);
  }

  private trim(bytes: Uint8Array, from: number, to: number): void {
    while (from < to && bytes[from] <= SPACE) from++;
    while (to > from && bytes[to - 1] <= SPACE) to--;
    this.from = from;
    this.to = to;
  }

  private readQuoted(bytes: Uint8Array, opening: number): number {
    const quote = bytes[opening];
    const limit = Math.min(bytes.length, opening + MAX_QUOTED_BYTES);
    let breaks = 0;
    for (let at = opening + 1; at < limit; at++) {
      // An apostrophe also marks text in spreadsheets, so its reach is one cell.
      if (quote === APOSTROPHE && this.kinds[bytes[at]] !== 0) return -1;
      if (bytes[at] === LINE_FEED) breaks++;
      if (bytes[at] !== quote) continue;
      if (bytes[at + 1] === quote) {
        at++;
        continue;
      }
      let stop = at + 1;
      while (bytes[stop] === SPACE && this.kinds[SPACE] === 0) stop++;
      if (this.kinds[bytes[stop]] === 0) return -1;
      this.trim(bytes, opening + 1, at);
      this.breaks = breaks;
      this.quoted = true;
      return stop;
    }
    this.open = limit === bytes.length;
    return -1;
  }
}

/** A column of names. Nearly every cell repeats the one above, which is seen without decoding it. */
export class TextColumn {
  text = '';
  private bytes: Uint8Array = new Uint8Array(0);

  /** True if the cell differs from the last one. */
  update(bytes: Uint8Array, cells: CellReader): boolean {
    const { from, to } = cells;
    const last = this.bytes;
    if (to - from === last.length) {
      let at = 0;
      while (at < last.length && last[at] === bytes[from + at]) at++;
      if (at === last.length) return false;
    }
    this.bytes = Uint8Array.prototype.slice.call(bytes, from, to);
    this.text = cells.text(bytes);
    return true;
  }
}
