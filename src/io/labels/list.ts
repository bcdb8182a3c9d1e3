/** Reads a table that labels other files: a manifest of files, a list of time intervals, or both in one. */
import { isBlank, tidyName } from '../../data/classes.js';
import { quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { MAX_LIST_BYTES, sizeText } from '../limits.js';
import type { Context } from '../part.js';
import type { Source } from '../source.js';
import { epochTicks } from '../table/clock.js';
import { DateReader, DAY_SECONDS, isMoment } from '../table/dates.js';
import { SEPARATORS, type Separator, splitLine } from '../table/layout.js';
import { meaningOf, ticksPerSecond, wordsOf } from '../table/names.js';
import { looksNumeric, numberOf, provenMark } from '../table/numbers.js';
import { textLines } from '../text.js';
import { isPredictionHeader } from './predictions.js';

export interface Entry {
  file?: string;
  subject?: string;
  label?: string;
  /** In the list's own unit. An entry with neither covers its whole file. */
  start?: number;
  end?: number;
}

export interface LabelList {
  source: Source;
  entries: Entry[];
  /** Its times are written as dates or times of day, and are in seconds. */
  dated: boolean;
  /** Its times have two parts, as 1:30 has, and were read as minutes and seconds. */
  twoPart: boolean;
  /** Its times are the numbers of samples. */
  inSamples: boolean;
  /** As its header states it. */
  ticksPerSecond?: number;
  /** What it holds, if that makes labels only where the caller says so: moments with no end, or a model's output. */
  doubtful?: 'notes' | 'predictions';
}

type Field = keyof Entry | 'duration' | 'date';

/** Lines that may stand above the header. */
const MOST_TITLE_LINES = 8;

const TWO_PART = /^(\d+):([0-5]\d(?:[.,]\d+)?)$/;

/** The unit in a column's name. ELAN's `ss.msec` is seconds. */
function ticksIn(name = ''): number | undefined {
  return wordsOf(name.replace(/ss\.ms\w*/, 's'))
    .map(ticksPerSecond)
    .find(Boolean);
}

function fieldOf(name: string): Field | undefined {
  const words = wordsOf(name);
  const { role } = meaningOf(name);
  if (/^((file|recording)(name|path|id)?|path|folder|csv)$/.test(words.join(''))) return 'file';
  if (words.some((word) => /^(start|starttime|begin|from|onset)$/.test(word))) return 'start';
  if (words.some((word) => /^(end|endtime|stop|to|offset|finish)$/.test(word))) return 'end';
  if (words[0] === 'duration') return 'duration';
  if (role === 'label' || /^(text|description|event|name)$/.test(words.join(''))) return 'label';
  return role === 'subject' || role === 'date' ? role : undefined;
}

interface Heading {
  separator: Separator;
  columns: Partial<Record<Field, number>>;
  header?: string[];
  marksOnly: boolean;
}

function headingOf(line: string, coded: boolean): Heading | undefined {
  const isTime = (cell = ''): boolean => looksNumeric(cell) || isMoment(cell);
  for (const separator of SEPARATORS) {
    const cells = splitLine(line, separator);
    // Audacity and HASC write start, end and label with no header.
    if (
      cells.length === 3 &&
      isTime(cells[0]) &&
      isTime(cells[1]) &&
      (!isTime(cells[2]) || (coded && /^\d+$/.test(cells[2])))
    ) {
      return { separator, columns: { start: 0, end: 1, label: 2 }, marksOnly: false };
    }
    const columns: Heading['columns'] = {};
    cells.forEach((name, index) => {
      const field = fieldOf(name);
      if (field && (columns[field] === undefined || meaningOf(name).role === 'label'))
        columns[field] = index;
    });
    const { file, label, subject, start, end, duration } = columns;
    if (cells.some((name) => meaningOf(name).role === 'vector')) return undefined;
    const time = cells.findIndex((name) => meaningOf(name).role === 'time');
    const marksOnly = file === undefined && end === undefined && duration === undefined;
    if (marksOnly && start === undefined && time >= 0) columns.start = time;
    const manifest = file !== undefined && (label ?? subject) !== undefined;
    if (manifest || (label !== undefined && columns.start !== undefined)) {
      return { separator, columns, header: cells, marksOnly };
    }
  }
  return undefined;
}

/** Undefined if the file is no such list. */
export async function readList(
  source: Source,
  { options }: Context,
): Promise<LabelList | undefined> {
  const dates = new DateReader(source.name, options.dateOrder);
  // Three columns of numbers are intervals only where the caller says so.
  const coded = source.root === options.labels;
  const entries: Entry[] = [];
  let heading: Heading | undefined;
  let [titles, size, dated, twoPart] = [0, 0, false, true];
  const nameOf = (field: Field): string | undefined =>
    heading?.header?.[heading.columns[field] ?? -1];
  for await (const [line, number] of textLines(source, options.encoding)) {
    if ((size += line.length + 1) > MAX_LIST_BYTES) {
      if (!heading) return undefined;
      throw new InputError(
        `${source.name} is over the limit of ${sizeText(MAX_LIST_BYTES)} for a list of labels.`,
      );
    }
    if (/^[\s,;"|]*$|^#/.test(line)) continue;
    if (!heading) {
      heading = line.length < 2048 ? headingOf(line, coded) : undefined;
      if (!heading && ++titles > MOST_TITLE_LINES) return undefined;
      if (!heading || heading.header) continue;
    }
    const cells = splitLine(line, heading.separator);
    if (cells.join() === heading.header?.join()) continue;
    const cell = (field: Field): string | undefined =>
      cells[heading!.columns[field] ?? -1] || undefined;
    const timeOf = (field: Field): number | undefined => {
      let text = cell(field);
      if (text === undefined) return undefined;
      const onDay = `${cell('date')} ${text}`;
      if (field !== 'duration' && isMoment(onDay)) text = onDay;
      const [, minutes, seconds] = TWO_PART.exec(text) ?? [];
      if (field !== 'duration') {
        dated ||= minutes !== undefined || isMoment(text);
        twoPart &&= minutes !== undefined;
      }
      if (minutes) return 60 * Number(minutes) + Number(seconds.replace(',', '.'));
      const mark =
        options.decimal ??
        provenMark(text) ??
        (text.includes(',') && heading!.separator !== ',' ? ',' : '.');
      const time = isMoment(text) ? dates.secondsOf(text) : numberOf(text, { mark, grouped: true });
      if (Number.isFinite(time)) return time;
      throw new InputError(
        `${source.name}, line ${number}: ${quoted(text)} is no time. Give seconds or a date.`,
      );
    };
    const [start, duration] = [timeOf('start'), timeOf('duration')];
    let end = timeOf('end');
    if (start !== undefined && duration !== undefined) {
      const ticks = dated ? 1 : (ticksIn(nameOf('start')) ?? epochTicks(start));
      const own = ticksIn(nameOf('duration'));
      end ??= start + duration * (own && ticks ? ticks / own : 1);
    }
    // An interval has one date, even if it runs past midnight.
    if (dated && cell('date') && end! < start! - DAY_SECONDS / 2) end! += DAY_SECONDS;
    if (start !== undefined && end !== undefined && end < start) {
      throw new InputError(`${source.name}, line ${number}: the interval ends before it starts.`);
    }
    const subject = isBlank(cell('subject') ?? '') ? undefined : tidyName(cell('subject')!);
    entries.push({ file: cell('file'), subject, label: cell('label'), start, end });
  }
  if (!heading || entries.length === 0) return undefined;
  const ticks = ticksIn(nameOf('start'));
  const inSamples = wordsOf(nameOf('start') ?? '').some((word) =>
    /^(samples?|index|idx|row)$/.test(word),
  );
  const predicted = isPredictionHeader(heading.header) ? 'predictions' : undefined;
  return {
    source,
    entries,
    dated,
    twoPart: dated && twoPart,
    inSamples,
    ticksPerSecond: ticks,
    doubtful: heading.marksOnly ? 'notes' : predicted,
  };
}
