/** Writes what was read as the clean table or as windows in an `.npz`, in constant memory. */
import { realpath, stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { CutOptions } from '../data/cut.js';
import type { Chunk } from '../data/dataset.js';
import type { Notice } from '../data/notices.js';
import { Regularizer } from '../data/regular.js';
import { InputError } from '../errors.js';
import { checkPositive } from '../signal/checks.js';
import { writeFileAtomic } from './atomic.js';
import { cleanTable } from './clean-table.js';
import { writeWindows } from './convert-windows.js';
import { openParts, withChannels } from './open.js';
import type { ReadOptions } from './options.js';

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
  const stream = await openParts(paths, { ...options.read, keepsTexts: true });
  const chosen = withChannels(stream, options.channels ?? ['all']);
  const { channels } = chosen;
  const grid =
    options.rateHz === undefined ? undefined : new Regularizer(channels.length, options.rateHz);
  let rows = 0;
  function* counting(chunks: Iterable<Chunk>): Generator<Chunk> {
    for (const chunk of chunks) {
      rows += chunk.times.length;
      yield chunk;
    }
  }
  async function* chunks(): AsyncGenerator<Chunk> {
    for await (const chunk of chosen.chunks()) yield* counting(grid?.push(chunk) ?? [chunk]);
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
  if (options.rateHz !== undefined) checkPositive('rateHz', options.rateHz);
  if (!/\.npz$/i.test(out)) return writeTable(inputs, out, options);
  const { stream, channels, shape } = await writeWindows(
    () => openParts(inputs, options.read),
    out,
    options,
  );
  return { out, channels: channels.map(({ name }) => name), shape, notices: stream.notices };
}
