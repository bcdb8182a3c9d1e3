/** What every format gives the reader: parts that know their channels and can stream their rows. */
import { ClassTable } from '../../data/classes.js';
import type { Chunk, Preset, RecordingInfo } from '../../data/dataset.js';
import { Notices } from '../../data/notices.js';
import type { Rows } from '../../data/rows.js';
import { InputError } from '../../errors.js';
import type { Channel } from '../../signal/channels.js';
import type { Facts } from '../vocabulary/facts.js';
import type { ReadOptions } from '../options.js';
import type { Source } from '../files/source.js';

export interface Context {
  readonly options: ReadOptions;
  readonly notices: Notices;
  readonly classes: ClassTable;
  /** Rows carry the cells of their other columns of text, to be written out again. */
  readonly keepsTexts?: boolean;
}

/** For looking at a file without its repairs and labels being counted. */
export function quietly(context: Context): Context {
  const notices = new Notices();
  return { ...context, notices, classes: new ClassTable(notices), keepsTexts: false };
}

/** With notices of its own, which the caller includes if what it tries turns out to be right. */
export function onTrial(context: Context): Context {
  return { ...context, notices: new Notices() };
}

/** The time that a stream covers, in seconds: since 1970 if it is `dated`, else on its own clock. */
export interface Span {
  start: number;
  end: number;
  dated: boolean;
  /** If it is not: the seconds since 1970 at which its clock read 0, where metadata states a start. */
  statedZero?: number;
  /** Otherwise the stream goes on after `end`. */
  whole: boolean;
  /** Whose it is and where it was worn, if the file says. */
  subject?: string;
  position?: string;
}

/** Where a recording's time 0 is on its file's clock, which joins and labels are matched by. */
export interface Origin {
  /** Whole seconds, kept apart so that a clock counting from 1970 loses no precision. */
  readonly base: number;
  readonly offset: number;
  readonly ticksPerSecond: number;
  /** Tells apart the subjects and devices of one file. */
  readonly key: string;
}

export interface PartChunk extends Chunk, Rows {
  readonly recording: RecordingInfo & { readonly origin?: Origin };
}

/** One file, or several that hold the sensors of the same recordings. */
export interface Part {
  readonly source: Source;
  /** How many files it reads, if more than `source`. */
  readonly files?: number;
  /** All its files, where it was joined from several. */
  readonly sources?: readonly Source[];
  readonly channels: readonly Channel[];
  readonly labelled: boolean;
  readonly hasSubjects: boolean;
  /** The columns of text that its rows carry. */
  readonly texts?: readonly string[];
  /** As the head of the file shows it. */
  readonly rateHz?: number;
  /** The labels in the head of the file, as `nameKey` spells them. */
  readonly firstLabels?: readonly string[];
  /** What its metadata says. A list of labels overrides it. */
  readonly facts?: Facts;
  read(): AsyncIterable<PartChunk>;
}

export interface Found {
  readonly parts: readonly Part[];
  readonly preset?: Preset;
}

export interface Format {
  /** Whether a file belongs to this format, by its path alone. */
  claims(source: Source): boolean;
  /** A public data set's folder also holds notes and code, which are not to be read as recordings. */
  readonly ownsFolder?: boolean;
  /** `claimed` is never empty. `all` has the files beside them too. */
  open(
    claimed: readonly Source[],
    context: Context,
    all: readonly Source[],
  ): Found | Promise<Found>;
}

/** The file holds no samples: an error if it was named, and passed over if it was only in a folder. */
export class NotARecording extends InputError {
  constructor(
    file: string,
    readonly reason: string,
    /** It is plainly something else (`none`), or may be a recording, or is a table with a fault. */
    readonly doubt: 'none' | 'some' | 'faulty' = 'some',
    message = `${file} ${reason}.`,
  ) {
    super(message);
  }
}

/** The same error, as one that lets a folder be read without this file. */
export function faultIn(file: string, { message }: InputError): NotARecording {
  const reason = message.slice(file.length).replace(/^[:,] /, 'cannot be read: ');
  return new NotARecording(file, reason.trim(), 'faulty', message);
}

/** The same part with every chunk passed through `change`. */
export function mapChunks(part: Part, change: (chunk: PartChunk) => PartChunk): Part {
  return {
    ...part,
    async *read() {
      for await (const chunk of part.read()) yield change(chunk);
    },
  };
}

/** The same part with each recording changed once, so that its chunks still share one object. */
export function mapRecordings(
  part: Part,
  change: (recording: PartChunk['recording']) => PartChunk['recording'],
): Part {
  const changed = new WeakMap<RecordingInfo, PartChunk['recording']>();
  return mapChunks(part, (chunk) => {
    if (!changed.has(chunk.recording)) changed.set(chunk.recording, change(chunk.recording));
    return { ...chunk, recording: changed.get(chunk.recording)! };
  });
}

/** Gives a label, a subject and a side of the split to whatever in the part has none of its own. */
export function withNames(
  part: Part,
  { label, subject, heldOut }: Pick<Facts, 'label' | 'subject' | 'heldOut'>,
  { classes }: Context,
): Part {
  let named = part;
  if (subject !== undefined || heldOut !== undefined) {
    named = mapRecordings(named, (recording) => ({
      ...recording,
      subject: recording.subject ?? subject,
      heldOut: recording.heldOut ?? heldOut,
    }));
  }
  if (label !== undefined) {
    named = mapChunks(named, (chunk) => ({
      ...chunk,
      labels:
        chunk.labels ??
        new Int32Array(chunk.times.length).fill(classes.idOf(label, part.source.name)),
    }));
  }
  return {
    ...named,
    labelled: part.labelled || label !== undefined,
    hasSubjects: part.hasSubjects || subject !== undefined,
  };
}
