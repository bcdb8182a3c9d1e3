/** Writes what was read as the clean table, which streams, or as windows in an `.npz`. */
import { realpath, stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { chooseChannels } from '../data/choose-channels.js';
import { type CutOptions, cutWindows } from '../data/cut.js';
import type { Chunk } from '../data/dataset.js';
import type { Notice } from '../data/notices.js';
import { Regularizer } from '../data/regular.js';
import { pickColumns } from '../data/rows.js';
import { subjectAt, subjectsOf } from '../data/window-set.js';
import { InputError } from '../errors.js';
import { checkPositive } from '../signal/checks.js';
import { gatherWindows } from '../signal/windows.js';
import { writeFileAtomic } from './atomic.js';
import { cleanTable } from './clean-table.js';
import { npzBytes } from './npz.js';
import { openData } from './open.js';
import type { ReadOptions } from './options.js';
import { readData } from './read.js';

export interface ConvertOptions extends Omit<CutOptions, 'testSubjects'> {
  read?: ReadOptions;
}

export interface Converted {
  out: string;
  channels: string[];
  /** Of a table. */
  rows?: number;
  /** Of an `.npz`: `[windows, time, channels]`. */
  shape?: number[];
  notices: readonly Notice[];
}

const WINDOWS_AT_ONCE = 256;

/** Refuses to write over an input, or over a file in an input folder, which would be read as one. */
export async function checkNotAnInput(out: string, inputs: readonly string[]): Promise<void> {
  const [target, ...others] = await Promise.all(
    [out, ...inputs].map((path) => realpath(path).catch(() => undefined)),
  );
  const input = others.findIndex(
    (other) => other && (target === other || target?.startsWith(other + sep)),
  );
  if (input < 0 || !(await stat(out)).isFile()) return;
  const inside = target === others[input] ? '' : `, since it is in ${inputs[input]}`;
  throw new InputError(`--out ${out} is one of the inputs${inside}. Give another path.`);
}

async function writeWindows(
  paths: readonly string[],
  out: string,
  options: ConvertOptions,
): Promise<Converted> {
  const dataset = await readData(paths, options.read);
  const set = cutWindows(dataset, {
    ...options,
    channels: options.channels ?? dataset.preset?.channels ?? ['all'],
  });
  const { channels, classes, rateHz, labels } = set;
  const indices = [...set.starts.keys()];
  function* x(): Generator<Float32Array> {
    for (let from = 0; from < indices.length; from += WINDOWS_AT_ONCE) {
      yield gatherWindows(set, indices.slice(from, from + WINDOWS_AT_ONCE)).data;
    }
  }
  const shape = [indices.length, set.length, channels.length];
  const subject =
    subjectsOf(set).length > 0 ? indices.map((index) => subjectAt(set, index) ?? '') : undefined;
  const y = classes.length > 0 ? labels : undefined;
  await writeFileAtomic(out, npzBytes({ shape, x: x(), y, subject, classes, channels, rateHz }));
  return { out, channels: channels.map(({ name }) => name), shape, notices: dataset.notices };
}

async function writeTable(
  paths: readonly string[],
  out: string,
  options: ConvertOptions,
): Promise<Converted> {
  if (options.window ?? options.hop ?? options.labelRule ?? options.peaks) {
    throw new InputError(
      '--window, --hop, --label-rule and --peaks cut windows, so --out must end in .npz.',
    );
  }
  if (options.rateHz !== undefined) checkPositive('rateHz', options.rateHz);
  const stream = await openData(paths, options.read);
  const columns = chooseChannels(stream.channels, options.channels ?? ['all']);
  const channels = columns.map((column) => stream.channels[column]);
  const grid =
    options.rateHz === undefined ? undefined : new Regularizer(columns.length, options.rateHz);
  let rows = 0;
  function* counting(chunks: Iterable<Chunk>): Generator<Chunk> {
    for (const chunk of chunks) {
      rows += chunk.times.length;
      yield chunk;
    }
  }
  async function* chunks(): AsyncGenerator<Chunk> {
    for await (const read of stream.chunks()) {
      const chunk = {
        ...read,
        samples: pickColumns(read.samples, stream.channels.length, columns),
      };
      yield* counting(grid?.push(chunk) ?? [chunk]);
    }
    yield* counting(grid?.flush() ?? []);
  }
  const table = cleanTable({ ...stream, channels }, chunks());
  // A failure of either stream reaches the writer, so the callback has nothing to add.
  await writeFileAtomic(
    out,
    /\.gz$/i.test(out)
      ? pipeline(Readable.from(table, { highWaterMark: 1 }), createGzip(), () => {})
      : table,
  );
  return { out, channels: channels.map(({ name }) => name), rows, notices: stream.notices };
}

/** A table keeps its own times unless `rateHz` is given. `out` ends in `.csv`, `.csv.gz` or `.npz`. */
export async function convertData(
  paths: string | readonly string[],
  out: string,
  options: ConvertOptions = {},
): Promise<Converted> {
  const inputs = [paths].flat();
  if (/\.(npy|json|jsonl|xlsx?|tsv|parquet|mat|zip|ts|h5)$/i.test(out)) {
    throw new InputError(
      `--out ${out} asks for a format that is not written. End it in .csv, .csv.gz or .npz.`,
    );
  }
  await checkNotAnInput(out, inputs.concat(options.read?.labels ?? []));
  return (/\.npz$/i.test(out) ? writeWindows : writeTable)(inputs, out, options);
}
