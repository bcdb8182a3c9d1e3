/**
 * Turns the lines of a table into timed rows, in one pass over the bytes that makes no string for a
 * number. It drops and counts broken lines; order, repeats and missing values are left to repair/.
 */
import { isBlank, tidyName } from '../../data/classes.js';
import { UNLABELLED } from '../../data/dataset.js';
import type { Repair } from '../../data/notices.js';
import type { Rows } from '../../data/rows.js';
import { quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { MAX_COLUMNS } from '../limits.js';
import type { Context } from '../part.js';
import { decodeText, LINE_FEED, type Lines, RETURN } from '../text.js';
import { CellReader, END, SEPARATOR, TextColumn } from './cells.js';
import type { Clock } from './clock.js';
import type { Column, Columns } from './columns.js';
import { DateReader, DAY_SECONDS } from './dates.js';
import { type Layout, splitLine } from './layout.js';
import { meaningOf } from './names.js';
import { isMissing, parsed, plainNumber, readNumber } from './numbers.js';

/** What to do with a column. From 0 up: store it as that channel. */
const [TICKS, MOMENT, DATE, TEXT, SKIP] = [-1, -2, -3, -4, -5];
const ZERO = 48;
const MAX_FLOAT32 = 3.4e38;

export interface ScanPlan {
  file: string;
  layout: Layout;
  columns: Columns;
  clock: Clock;
  /** The column of each channel, and the factor that converts it. */
  channels: readonly Column[];
  factors: readonly number[];
  labelNames?: Readonly<Record<string, string>>;
  /** Only rows that have this in the sensor column. */
  sensor?: string;
}

/** Consecutive rows of one subject and one recording. */
export interface Run extends Rows {
  subject?: string;
  key: string;
}

export class Scanner {
  line: number;
  private readonly cells: CellReader;
  private readonly dates: DateReader;
  private readonly actions: Int16Array;
  private readonly marks: Uint8Array;
  private readonly factors: Float64Array;
  private readonly texts: TextColumn[];
  /** A row is whole if it reaches the last column of numbers. */
  private readonly needed: number;
  private unread?: Buffer;
  /** The cells of text in the last good row. */
  private lastTexts: string[] = [];
  private counted = 0;
  private stale = true;
  private label = UNLABELLED;
  private subject?: string;
  private subjectIsEmpty = false;
  private key = '';
  private wanted = true;
  private unreadable = 0;

  constructor(
    private readonly plan: ScanPlan,
    private readonly context: Context,
  ) {
    const { file, layout, columns, clock, channels } = plan;
    this.line = layout.line;
    this.cells = new CellReader(layout, context.options.encoding);
    this.dates = new DateReader(file, clock.dateOrder);
    this.marks = Uint8Array.from(columns.all, ({ style }) => style.mark.charCodeAt(0));
    this.factors = Float64Array.from(plan.factors);
    this.texts = columns.all.map(() => new TextColumn());
    this.actions = new Int16Array(layout.width).fill(SKIP);
    const sensor = plan.sensor === undefined ? undefined : columns.sensor;
    for (const column of [columns.label, columns.subject, sensor, ...columns.recording]) {
      if (column) this.actions[column.index] = TEXT;
    }
    channels.forEach(({ index }, channel) => (this.actions[index] = channel));
    if (clock.column) this.actions[clock.column.index] = clock.dated ? MOMENT : TICKS;
    if (clock.date) this.actions[clock.date.index] = DATE;
    // Some writers leave off the empty cells at the end of a row, which the sample then shows.
    const lengths = layout.sample.map((row) => row.length).sort((a, b) => a - b);
    const last = this.actions.findLastIndex((action) => action > TEXT);
    this.needed = Math.min(last + 1, lengths[Math.floor(lengths.length / 4)]);
  }

  scan({ bytes: next, unterminated }: Lines, final = unterminated): Run[] {
    const bytes = this.unread ? Buffer.concat([this.unread, next]) : next;
    this.unread = undefined;
    const { actions, marks, factors, cells, needed, dates } = this;
    const { clock, columns, layout } = this.plan;
    const { kinds } = cells;
    const { base, ticksPerSecond } = clock;
    const [width, columnCount, spaced] = [factors.length, actions.length, layout.separator === ' '];
    let capacity = 0;
    let times: Float64Array = new Float64Array(0);
    let samples: Float32Array = new Float32Array(0);
    let labels: Int32Array | undefined;
    let [row, runStart] = [0, 0];
    const runs: Run[] = [];
    const endRun = (end: number): void => {
      if (end === runStart) return;
      runs.push({
        times: times.subarray(runStart, end),
        samples: samples.subarray(runStart * width, end * width),
        labels: labels?.subarray(runStart, end),
        subject: this.subject,
        key: this.key,
      });
      runStart = end;
    };

    for (let at = 0; at < bytes.length;) {
      if (row === capacity) {
        endRun(row);
        // Eight bytes a column is usual. Where rows are shorter, the next buffer takes the rest.
        capacity = 16 + Math.ceil((bytes.length - at) / (7 * columnCount));
        times = new Float64Array(capacity);
        samples = new Float32Array(capacity * width);
        labels = columns.label && new Int32Array(capacity);
        row = runStart = 0;
      }
      const lineStart = at;
      const offset = row * width;
      let time = NaN;
      let day = 0;
      let column = 0;
      let values = 0;
      let breaks = 0;
      let overlong = false;
      this.unreadable = 0;
      for (; ; at++) {
        if (spaced) {
          while (kinds[bytes[at]] === SEPARATOR) at++;
          if (kinds[bytes[at]] === END) break;
        }
        const action = column < columnCount ? actions[column] : SKIP;
        if (action >= TICKS) {
          let start = at;
          at = readNumber(bytes, start, marks[column]);
          if (at === start || kinds[bytes[at]] === 0) {
            at = this.readOddNumber(bytes, start, column);
            start = cells.from;
          }
          if (action >= 0) {
            const value = parsed[0] * factors[action];
            const finite = Math.abs(value) < MAX_FLOAT32;
            samples[offset + action] = finite ? value : NaN;
            if (finite) values++;
          } else {
            const whole = parsed[1];
            const ticks =
              whole > Number.MAX_SAFE_INTEGER ? longTicks(bytes, start, base) : whole - base;
            time = (ticks + parsed[2]) / ticksPerSecond;
          }
        } else {
          at = cells.read(bytes, at);
          breaks += cells.breaks;
          if (action === TEXT) {
            if (this.texts[column].update(bytes, cells)) this.stale = true;
          } else if (action === SKIP) {
            if (column >= columnCount && cells.to > cells.from) overlong = true;
          } else if (!dates.read(bytes, cells.from, cells.to)) {
            day = NaN;
          } else {
            if (action === MOMENT) time = dates.seconds;
            if (!Number.isNaN(dates.day)) day += dates.day * DAY_SECONDS - base;
          }
        }
        column++;
        if (kinds[bytes[at]] === END) break;
      }
      if (cells.open) {
        cells.open = false;
        if (!final) {
          this.unread = bytes.subarray(lineStart);
          break;
        }
      }

      const lineEnd = at;
      if (column < columnCount) this.padRow(samples, offset, column, bytes);
      time = clock.column ? time + day : this.counted / ticksPerSecond;
      let fault: Repair | 'blank' | undefined;
      if (values === 0 || (this.unreadable > 0 && this.unreadable >= values)) {
        fault = this.judgeLine(bytes.subarray(lineStart, lineEnd), column, Number.isFinite(time));
      } else if (overlong) fault = this.tooManyCells(column);
      else if (column < needed) fault = 'cut-off';
      else if (!Number.isFinite(time)) fault = 'no-time';
      else if (
        unterminated &&
        at === bytes.length - 1 &&
        this.isCutShort(bytes, lineStart, column)
      ) {
        fault = 'cut-off';
      }
      if (fault !== 'blank' && fault !== 'text') this.counted++;
      if (fault === undefined) {
        if (this.stale) {
          const [subject, key] = this.readNames();
          if (key !== this.key) endRun(row);
          [this.subject, this.key] = [subject, key];
        }
        if (this.wanted) {
          if (this.unreadable > 0) this.report('unreadable', this.unreadable);
          if (this.subjectIsEmpty) this.report('no-subject');
          if (labels) labels[row] = this.label;
          times[row++] = time;
        }
      } else if (fault !== 'blank') this.report(fault);

      const ending = bytes[at++];
      if (ending === RETURN && bytes[at] === LINE_FEED) at++;
      this.line += breaks + (ending <= RETURN ? 1 : 0);
    }
    endRun(row);
    return runs;
  }

  /** Rows that waited for a closing quote that never came. */
  finish(): Run[] {
    return this.unread ? this.scan({ bytes: Buffer.alloc(0), unterminated: false }, true) : [];
  }

  private report(kind: Repair, count = 1): void {
    this.context.notices.repair(kind, this.plan.file, count, this.line);
  }

  /** A number in quotes or padding, with thousands marked, or no number at all. */
  private readOddNumber(bytes: Buffer, start: number, column: number): number {
    const { cells } = this;
    const stop = cells.read(bytes, start);
    const { from, to } = cells;
    if (to > from && readNumber(bytes, from, this.marks[column]) === to) return stop;
    const text = to > from ? cells.text(bytes) : '';
    const plain = text === '' ? undefined : plainNumber(text, this.plan.columns.all[column].style);
    if (plain === undefined) {
      parsed.fill(NaN);
      if (!isMissing(text)) this.unreadable++;
    } else {
      parsed[0] = parsed[1] = Number(plain);
      parsed[2] = 0;
    }
    return stop;
  }

  /** The cells that a short row lacks are empty. */
  private padRow(samples: Float32Array, offset: number, from: number, bytes: Buffer): void {
    this.cells.from = this.cells.to = 0;
    for (let column = from; column < this.actions.length; column++) {
      const action = this.actions[column];
      if (action >= 0) samples[offset + action] = NaN;
      else if (action === TEXT && this.texts[column].update(bytes, this.cells)) this.stale = true;
    }
  }

  private tooManyCells(count: number): Repair {
    if (count <= MAX_COLUMNS) return 'overlong';
    throw new InputError(
      `${this.plan.file}, line ${this.line}: more than the limit of ${MAX_COLUMNS} columns.`,
    );
  }

  /** For a line with no numbers, or mostly words. Undefined keeps it as a row of missing values. */
  private judgeLine(bytes: Buffer, count: number, timed: boolean): Repair | 'blank' | undefined {
    if (bytes.every((byte) => byte <= 32 || byte === 34 || this.cells.kinds[byte] !== 0))
      return 'blank';
    const { file, layout, columns, clock } = this.plan;
    if (timed && (clock.column || this.unreadable === 0))
      return count < this.needed ? 'cut-off' : undefined;
    const line = decodeText(bytes.subarray(0, 2 ** 16), this.context.options.encoding).replace(
      '\ufeff',
      '',
    );
    const names = splitLine(line, layout.separator);
    const plain = (name = ''): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
    const same = columns.all.every(
      ({ index }) => plain(names[index]) === plain(layout.header?.[index]),
    );
    if (
      layout.header &&
      !same &&
      names.filter((name) => meaningOf(name).role === 'vector').length >= 3
    ) {
      throw new InputError(
        `${file}, line ${this.line}: a second header, ${quoted(line)}, differs from the first. ` +
          'Split the file there and give both parts.',
      );
    }
    return 'text';
  }

  /** Whether a last line with no line end stops inside a cell, going by the rows above it. */
  private isCutShort(bytes: Buffer, lineStart: number, count: number): boolean {
    const { sample, separator } = this.plan.layout;
    const last = splitLine(decodeText(bytes.subarray(lineStart, -1)), separator)[count - 1] ?? '';
    const above = sample.slice(0, -1);
    if (above.length < 2) return false;
    if (above.every((row) => row.length > count)) return true;
    const cells = above.map((row) => row[count - 1] ?? '');
    if (this.actions[count - 1] === TEXT) {
      const usual = this.lastTexts[count - 1] ?? '';
      return usual !== last && usual.startsWith(last) && !cells.includes(last);
    }
    const decimals = (cell: string): number => /[.,]([\de+-]*)$/i.exec(cell)?.[1].length ?? 0;
    const padded = above.some((row) =>
      this.plan.channels.some(({ index }) => /[.,]\d+0$|e/i.test(row[index] ?? '')),
    );
    const fixed = padded && cells.every((cell) => decimals(cell) === decimals(cells[0]));
    return fixed && decimals(last) < decimals(cells[0]);
  }

  /** Takes in a change of label, subject, recording or sensor. Gives the subject and the run's key. */
  private readNames(): [string | undefined, string] {
    const { columns, labelNames, sensor, file } = this.plan;
    if (this.cells.guessedEncoding) {
      this.context.notices.warn(
        'encoding',
        file,
        'its text is not UTF-8 and was read as windows-1252; if names look wrong, give --encoding',
      );
    }
    this.stale = false;
    this.lastTexts = this.texts.map(({ text }) => text);
    const textOf = (column?: Column): string => (column ? this.lastTexts[column.index] : '');
    this.wanted = sensor === undefined || textOf(columns.sensor) === sensor;
    if (!this.wanted) return [this.subject, this.key];
    const label = textOf(columns.label);
    const known = labelNames && Object.hasOwn(labelNames, tidyName(label));
    this.label = this.context.classes.idOf(known ? labelNames[tidyName(label)] : label, file);
    const blank = isBlank(textOf(columns.subject));
    this.subjectIsEmpty = blank && this.subject !== undefined;
    const subject = blank ? this.subject : tidyName(textOf(columns.subject));
    return [subject, [subject ?? '', ...columns.recording.map(textOf)].join('\n')];
  }
}

/** A clock with more digits than a double holds, less `base`, which is a multiple of 1e9. */
function longTicks(bytes: Uint8Array, start: number, base: number): number {
  let end = start;
  while ((bytes[end] - ZERO) >>> 0 < 10) end++;
  // Written with an exponent or with thousands marked, it has no more digits to give.
  if (end - start < 16) return parsed[1] - base;
  let [high, low] = [0, 0];
  for (let at = start; at < end - 9; at++) high = high * 10 + bytes[at] - ZERO;
  for (let at = end - 9; at < end; at++) low = low * 10 + bytes[at] - ZERO;
  return (high - base / 1e9) * 1e9 + low;
}
