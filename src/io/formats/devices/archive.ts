/**
 * The members of a zip that is one recording, and so may be too large to hold even when it lies inside
 * another zip. Where there is no file to seek in, a range is reached by reading up to it.
 */
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import zlib from 'node:zlib';
import yauzl from 'yauzl';
import { InputError } from '../../../errors.js';
import { checkUnpacked } from '../../files/limits.js';
import { BLOCK_BYTES, type Source } from '../../files/source.js';

export type Member = () => AsyncIterable<Uint8Array>;

/** The directory is at the end, before a comment of up to 64 KB. */
const TAIL_BYTES = 2 ** 17;
/** A recording has about five. */
const MOST_MEMBERS = 256;

export class BrokenMember extends InputError {
  constructor(
    name: string,
    readonly fault: string,
  ) {
    super(`${name} is damaged: it ${fault}. Copy or download it again.`);
  }
}

async function* rangeOf(source: Source, start: number, end: number): AsyncGenerator<Uint8Array> {
  if (source.file) {
    yield* createReadStream(source.file, { start, end: end - 1, highWaterMark: BLOCK_BYTES });
    return;
  }
  let at = 0;
  for await (const block of source.open()) {
    if (at + block.length > start) yield block.subarray(Math.max(0, start - at), end - at);
    if ((at += block.length) >= end) return;
  }
}

/** The size of a source, and its last bytes if it had to be read to find that. */
async function measured(source: Source): Promise<{ size: number; tail: Buffer }> {
  let [size, tail] = [0, Buffer.alloc(0)];
  if (source.file) return { size: (await stat(source.file)).size, tail };
  for await (const block of source.open()) {
    size += block.length;
    tail = Buffer.concat([tail, block.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
  }
  return { size, tail };
}

async function* contents(
  name: string,
  zip: yauzl.ZipFile,
  entry: yauzl.Entry,
): AsyncGenerator<Uint8Array> {
  // Node has had crc32 since 20.15.
  const crc32 = zlib.crc32 as typeof zlib.crc32 | undefined;
  let crc = 0;
  try {
    for await (const block of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      crc = crc32?.(block, crc) ?? entry.crc32;
      yield block;
    }
  } catch (cause) {
    throw cause instanceof InputError ? cause : new BrokenMember(name, 'does not unpack whole');
  }
  if (crc !== entry.crc32) throw new BrokenMember(name, 'does not match its checksum');
}

/** By file name, in lower case. */
export async function streamedMembers(source: Source): Promise<Map<string, Member>> {
  const { size, tail } = await measured(source);
  const tailStart = size - tail.length;
  class Reader extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      const blocks =
        start >= tailStart
          ? [tail.subarray(start - tailStart, end - tailStart)]
          : rangeOf(source, start, end);
      return Readable.from(blocks, { objectMode: false });
    }
  }
  const members = new Map<string, Member>();
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(new Reader(), size, { autoClose: false });
    if (zip.entryCount > MOST_MEMBERS) throw new RangeError('too many members');
    for await (const entry of zip.eachEntry()) {
      checkUnpacked(source.name, size, entry.uncompressedSize);
      const name = entry.fileName.split('/').at(-1)!.toLowerCase();
      members.set(name, () => contents(`${source.name}/${name}`, zip, entry));
    }
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    throw new InputError(
      `${source.name} is damaged or cut short: it does not open as the zip that a .gt3x is. Copy or download it again.`,
      { cause },
    );
  }
  return members;
}
