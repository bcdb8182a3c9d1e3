/** What every format gives the reader: parts that know their channels and can stream their rows. */
import type { ClassTable } from '../data/classes.js';
import type { Chunk, Preset, RecordingInfo } from '../data/dataset.js';
import type { Notices } from '../data/notices.js';
import type { Rows } from '../data/rows.js';
import { InputError } from '../errors.js';
import type { Channel } from '../signal/channels.js';
import type { ReadOptions } from './options.js';
import type { Source } from './source.js';

export interface Context {
  readonly options: ReadOptions;
  readonly notices: Notices;
  readonly classes: ClassTable;
  /** Rows carry the cells of their other columns of text, to be written out again. */
  readonly keepsTexts?: boolean;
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
  readonly channels: readonly Channel[];
  readonly labelled: boolean;
  readonly hasSubjects: boolean;
  /** The columns of text that its rows carry. */
  readonly texts?: readonly string[];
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
  ) {
    super(`${file} ${reason}.`);
  }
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

/** Gives a label and a subject to whatever in the part has none of its own. */
export function withNames(
  part: Part,
  { label, subject }: { label?: string; subject?: string },
  { classes }: Context,
): Part {
  const renamed = new WeakMap<RecordingInfo, PartChunk['recording']>();
  const named = mapChunks(part, (chunk) => {
    let { recording, labels } = chunk;
    if (subject !== undefined && recording.subject === undefined) {
      if (!renamed.has(recording)) renamed.set(recording, { ...recording, subject });
      recording = renamed.get(recording)!;
    }
    if (label !== undefined) {
      labels ??= new Int32Array(chunk.times.length).fill(classes.idOf(label, part.source.name));
    }
    return { ...chunk, recording, labels };
  });
  return {
    ...named,
    labelled: part.labelled || label !== undefined,
    hasSubjects: part.hasSubjects || subject !== undefined,
  };
}
