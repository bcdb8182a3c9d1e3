/** Reads the data once, and gives every recording a name of its own and an index to its samples. */
import { chooseChannels } from '../../data/choose-channels.js';
import type { Preset, RecordingInfo } from '../../data/dataset.js';
import type { DataStream } from '../../io/index.js';
import type { Channel } from '../../signal/channels.js';
import { Indexer, type RecordingIndex } from './indexer.js';
import { appendRows, closeSpool, openSpool, type Spool } from './spool.js';

export interface Entry extends RecordingIndex {
  /** As the reader gives it. The recordings of one file have one name there. */
  readonly info: RecordingInfo;
  /** What the `file` column calls it: that name, with `#2` after it for the second of several. */
  readonly name: string;
  readonly seconds: number;
}

/** Plain data, which a worker thread can use too. Close its spool when done. */
export interface Catalogue {
  readonly spool: Spool;
  readonly channels: readonly Channel[];
  /** The channels that a model takes by default. */
  readonly columns: readonly number[];
  readonly recordings: readonly Entry[];
  readonly preset?: Preset;
}

function namesOf(sources: readonly string[]): string[] {
  const counts = new Map<string, number>();
  const numbers = sources.map((source) => {
    const number = (counts.get(source) ?? 0) + 1;
    counts.set(source, number);
    return number;
  });
  return sources.map((source, at) =>
    counts.get(source)! > 1 ? `${source}#${numbers[at]}` : source,
  );
}

/** `onProgress` is given the seconds of data that have been read. */
export async function readCatalogue(
  stream: Pick<DataStream, 'channels' | 'classes' | 'preset' | 'chunks'>,
  onProgress?: (seconds: number) => void,
): Promise<Catalogue> {
  const { channels, preset } = stream;
  const spool = openSpool(channels.length);
  const indexers = new Map<RecordingInfo, Indexer>();
  let [rows, seconds] = [0, 0];
  try {
    for await (const chunk of stream.chunks()) {
      if (chunk.times.length === 0) continue;
      if (!indexers.has(chunk.recording)) indexers.set(chunk.recording, new Indexer(channels));
      indexers.get(chunk.recording)!.push(chunk, rows);
      appendRows(spool, chunk);
      rows += chunk.times.length;
      onProgress?.((seconds += chunk.times.length / chunk.rateHz));
    }
  } catch (error) {
    closeSpool(spool);
    throw error;
  }
  const names = namesOf([...indexers.keys()].map(({ name }) => name));
  const recordings = [...indexers].map(([info, indexer], at) => {
    const index = indexer.finish(stream.classes);
    const { end } = index.recorded.at(-1)!;
    return { ...index, info, name: names[at], seconds: end };
  });
  return {
    spool,
    channels,
    columns: chooseChannels(channels, preset?.channels),
    recordings,
    preset,
  };
}

/** Where no subject is known, each recording may be of another person. */
export function wearerOf({ info, name }: Entry): string {
  return info.subject ?? name;
}
