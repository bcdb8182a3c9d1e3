/** Opens files, folders and zips as one stream of chunks, in memory that does not grow with them. */
import { Likeness, matchChannels, type ModelInput, positionsOf, viewOf } from '../data/adapt.js';
import { checkZone } from '../data/calendar.js';
import { chooseChannels } from '../data/choose-channels.js';
import { ClassTable } from '../data/classes.js';
import { type Chunk, type Preset, UNLABELLED } from '../data/dataset.js';
import { type Notice, Notices } from '../data/notices.js';
import { pickColumns } from '../data/rows.js';
import { SubjectNames } from '../data/subjects.js';
import { counted, listed } from '../data/words.js';
import { InputError } from '../errors.js';
import type { Channel } from '../signal/channels.js';
import { checkPositive } from '../signal/checks.js';
import { givenUnits } from './part/conversion.js';
import { listSources } from './files/list.js';
import { mayBeTable, openFolder } from './folder/open.js';
import { formatTracks, type Track } from './folder/track.js';
import { FORMATS, RECORDERS } from './formats/index.js';
import type { ReadOptions } from './options.js';
import {
  type Context,
  type Found,
  mapChunks,
  mapRecordings,
  NotARecording,
  type Part,
} from './part/part.js';
import { shareChannels } from './part/shared-channels.js';
import { fileName } from './files/source.js';
import { codePage } from './files/text.js';

export interface DataStream {
  /** How many files hold the samples. */
  readonly files: number;
  readonly channels: readonly Channel[];
  /** Whether any file has labels, and whether any names its subjects. */
  readonly labelled: boolean;
  readonly hasSubjects: boolean;
  readonly preset?: Preset;
  /** What a chunk's labels index. It grows as classes are met. */
  readonly classes: readonly string[];
  /** What has been guessed and repaired so far. It is complete when the chunks end. */
  readonly notices: readonly Notice[];
  chunks(): AsyncIterable<Chunk>;
}

/** @internal */
export interface Opened extends Found {
  readonly context: Context;
  /** Those of every part. */
  readonly channels: readonly Channel[];
}

/** Rows between looks at whether data is like a model's: 5 s at first, for a live stream's sake. */
const FIRST_JUDGEMENT_ROWS = 256;

async function findParts(paths: readonly string[], context: Context): Promise<Found> {
  const all = await listSources(paths);
  let left = all;
  const found: Found[] = [];
  for (const format of FORMATS) {
    const claimed = left.filter((source) => format.claims(source));
    if (claimed.length === 0) continue;
    const taken = new Set(claimed);
    const roots = new Set(format.ownsFolder ? claimed.map(({ root }) => root) : []);
    left = left.filter((source) => !taken.has(source) && !roots.has(source.root));
    const one = await format.open(claimed, context, all);
    if (one.preset && one.parts.length > 0) {
      const rest =
        format.ownsFolder && !claimed[0].named ? '; any other files there are left alone' : '';
      context.notices.note('format', claimed[0].root, `read as ${one.preset.name}${rest}`);
    }
    if (one.parts.length > 0) found.push(one);
    if (context.options.labels ?? context.options.pattern) {
      context.notices.warn(
        'labels',
        claimed[0].root,
        'it has labels of its own kind, so --labels and --pattern do not apply to it',
      );
    }
  }
  const recorded: Track[] = [];
  for (const format of RECORDERS) {
    const claimed = new Set(left.filter((source) => format.claims(source)));
    left = left.filter((source) => !claimed.has(source));
    if (claimed.size > 0)
      recorded.push(...(await formatTracks(format, [...claimed], context, all)));
  }
  const tables = left.filter(mayBeTable);
  left = left.filter((source) => !mayBeTable(source));
  if (tables.length + recorded.length > 0) {
    const beside = { recorded, beside: left, hasMotion: found.length > 0 };
    const parts = await openFolder(tables, context, beside);
    if (parts.length > 0) found.push({ parts });
  }
  const others = `${counted(left.length, 'file')} of other kinds (${listed(left.map(fileName), 3)})`;
  if (found.length === 0) {
    const holds = left.length > 0 ? `only ${others}` : 'no files';
    throw new InputError(
      `${listed(paths)} holds no recordings: it has ${holds}. Give CSV, JSON, .npz or .ts files, or a known data set.`,
    );
  }
  if (left.length > 0) context.notices.note('skipped', '', `Passed over ${others}`);
  return {
    parts: found.flatMap(({ parts }) => parts),
    preset: found.length === 1 ? found[0].preset : undefined,
  };
}

/** A part in the given channels, with labels if any part has them. One of many that turns out empty is passed over. */
function aligned(
  part: Part,
  columns: readonly number[],
  { labelled, alone }: { labelled: boolean; alone: boolean },
  { notices }: Context,
): Part {
  const mapped = mapChunks(part, (chunk) => ({
    ...chunk,
    samples: pickColumns(chunk.samples, part.channels.length, columns),
    labels:
      chunk.labels ?? (labelled ? new Int32Array(chunk.times.length).fill(UNLABELLED) : undefined),
  }));
  return {
    ...mapped,
    async *read() {
      try {
        yield* mapped.read();
      } catch (error) {
        if (!(error instanceof NotARecording) || part.source.named || alone) throw error;
        notices.warn('skipped', part.source.name, `passed over: it ${error.reason}`);
      }
    },
  };
}

/** @internal */
export async function openParts(
  paths: string | readonly string[],
  options: ReadOptions,
  keepsTexts = false,
): Promise<Opened> {
  if (options.rateHz !== undefined) checkPositive('rateHz', options.rateHz);
  givenUnits(options.units);
  codePage(options.encoding);
  if (options.timeZone !== undefined) checkZone(options.timeZone);
  const notices = new Notices();
  const context = { options, notices, classes: new ClassTable(notices), keepsTexts };
  const { parts: found, preset } = await findParts([paths].flat(), context);
  const { parts, channels } = shareChannels(found, context);
  const labelled = parts.some((part) => part.labelled);
  const columnsOf = (part: Part): number[] =>
    channels.map(({ name }) => part.channels.findIndex((one) => one.name === name));
  return {
    context,
    channels,
    preset,
    parts: parts.map((part) =>
      aligned(part, columnsOf(part), { labelled, alone: parts.length === 1 }, context),
    ),
  };
}

/** @internal */
export function noSamples({ parts }: Opened): InputError {
  return new InputError(`${parts[0].source.root} holds no samples that can be read.`);
}

function streamOf(
  opened: Opened,
  channels: readonly Channel[],
  chunks: () => AsyncIterable<Chunk>,
): DataStream {
  const { parts, preset, context } = opened;
  return {
    files: parts.reduce((sum, part) => sum + (part.files ?? 1), 0),
    channels,
    labelled: parts.some((part) => part.labelled),
    hasSubjects: parts.some((part) => part.hasSubjects),
    preset,
    classes: context.classes.names,
    get notices() {
      return context.notices.list();
    },
    chunks,
  };
}

async function* chunksOf(opened: Opened): AsyncGenerator<Chunk> {
  let empty = true;
  const subjects = new SubjectNames(opened.context.notices);
  for (const part of opened.parts) {
    for await (const chunk of mapRecordings(part, (one) => subjects.respell(one)).read()) {
      empty = false;
      yield chunk;
    }
  }
  if (empty) throw noSamples(opened);
}

/** Reads the head of each file, so that a wrong one fails now. `-` is standard input. */
export async function openData(
  paths: string | readonly string[],
  options: ReadOptions = {},
): Promise<DataStream> {
  const opened = await openParts(paths, options);
  return streamOf(opened, opened.channels, () => chunksOf(opened));
}

export interface StreamToWrite extends DataStream {
  /** Some of it comes from a pipe, and so can be read only once. */
  readonly live: boolean;
  /** The columns of other text that any file has, if they are kept. */
  readonly texts: readonly string[];
}

/** The same, with what a writer must know before the first row. */
export async function openToWrite(
  paths: readonly string[],
  options: ReadOptions = {},
  keepsTexts = false,
): Promise<StreamToWrite> {
  const opened = await openParts(paths, options, keepsTexts);
  const { parts, channels } = opened;
  return Object.assign(
    streamOf(opened, channels, () => chunksOf(opened)),
    {
      live: parts.some(({ source }) => source.live),
      texts: [...new Set(parts.flatMap(({ texts = [] }) => texts))],
    },
  );
}

/** The stream with only the channels that the names choose. */
export function withChannels(
  stream: DataStream,
  names: readonly string[],
): Pick<DataStream, 'channels' | 'chunks'> {
  const columns = chooseChannels(stream.channels, names);
  return {
    channels: columns.map((column) => stream.channels[column]),
    async *chunks() {
      for await (const chunk of stream.chunks())
        yield { ...chunk, samples: pickColumns(chunk.samples, stream.channels.length, columns) };
    },
  };
}

/**
 * The same as `openData`, in a model's channels and their order, with a warning among the notices for any file
 * that looks unlike its training data. The chunks keep their own rate and times.
 */
export async function openForModel(
  paths: string | readonly string[],
  model: ModelInput,
  options: ReadOptions = {},
): Promise<DataStream> {
  const positions = positionsOf(model.channels);
  // A model of one device, wherever worn, takes each device's own samples with nothing interpolated.
  const anywhere = positions.length === 1 && positions[0] === undefined;
  const opened = await openParts(paths, {
    ...options,
    devices: options.devices ?? (anywhere ? 'apart' : undefined),
    channels: model.channels.map(({ name }) => name),
  });
  const { notices } = opened.context;
  const views = matchChannels(opened.channels, model.channels, notices);
  return streamOf(opened, model.channels, async function* () {
    const likeness = new Likeness(model, notices);
    let due = opened.parts.some(({ source }) => source.live) ? FIRST_JUDGEMENT_ROWS : Infinity;
    let file = '';
    const viewed = new WeakMap<object, Chunk['recording'][]>();
    for await (const chunk of chunksOf(opened)) {
      if (chunk.recording.name !== file) likeness.judge(file);
      file = chunk.recording.name;
      let recordings = viewed.get(chunk.recording);
      recordings ??= views.map((view) => viewOf(chunk.recording, view));
      viewed.set(chunk.recording, recordings);
      const chunks = views.map(({ columns }, at) => ({
        ...chunk,
        recording: recordings[at],
        samples: pickColumns(chunk.samples, opened.channels.length, columns),
      }));
      for (const { samples } of chunks) likeness.add(file, samples, chunk.rateHz);
      if (likeness.rows >= due) {
        likeness.judge(file);
        due *= 4;
      }
      yield* chunks;
    }
    likeness.judge(file);
  });
}
