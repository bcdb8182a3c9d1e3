/** The members of a zip, each readable as a stream with no unpacking to disk. */
import { isUtf8 } from 'node:buffer';
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import yauzl from 'yauzl';
import { InputError } from '../../errors.js';
import { checkUnpacked, MAX_FILES, MAX_WHOLE_BYTES } from './limits.js';
import { BLOCK_BYTES, NotARecording, readWhole, type Source } from './source.js';

export type Member = () => AsyncIterable<Uint8Array>;

export class BrokenMember extends InputError {
  constructor(
    name: string,
    readonly fault: string,
  ) {
    super(`${name} is damaged: it ${fault}. Copy or download it again.`);
  }
}

type Done = (error: Error | null, count?: number) => void;

interface Archive {
  size: number;
  range(start: number, end: number): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

const [STORED, DEFLATED] = [0, 8];
const UTF8_FLAG = 0x800;
const LOCAL_HEADER_BYTES = 30;
/** The directory is at the end, before a comment of up to 64 KB. */
const TAIL_BYTES = 2 ** 17;
/** Up to this size a member is read and inflated in one call, since setting up a stream takes longer. */
const SMALL_BYTES = 2 ** 21;

const inflateRaw = promisify(zlib.inflateRaw);

export function isZip(head: Uint8Array): boolean {
  return head[0] === 0x50 && head[1] === 0x4b && (head[2] === 3 || head[2] === 5);
}

function onDisk(path: string): Archive {
  const range: Archive['range'] = (start, end) => {
    if (end - start > SMALL_BYTES)
      return createReadStream(path, { start, end: end - 1, highWaterMark: BLOCK_BYTES });
    const [bytes, file] = [Buffer.allocUnsafe(end - start), openSync(path, 'r')];
    try {
      return [bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start))];
    } finally {
      closeSync(file);
    }
  };
  return { size: statSync(path).size, range };
}

/** With no file to seek in, it is held whole; or else its tail is, and a range is reached by reading up to it. */
async function inStream(source: Source, holds: boolean): Promise<Archive> {
  let tail = holds ? await readWhole(source, MAX_WHOLE_BYTES) : Buffer.alloc(0);
  let size = tail.length;
  for await (const block of holds ? [] : source.open()) {
    size += block.length;
    tail = Buffer.concat([tail, block.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
  }
  async function* range(start: number, end: number): AsyncGenerator<Uint8Array> {
    let at = start < size - tail.length ? 0 : size - tail.length;
    for await (const block of at > 0 || holds ? [tail] : source.open()) {
      if (at + block.length > start) yield block.subarray(Math.max(0, start - at), end - at);
      if ((at += block.length) >= end) return;
    }
  }
  return { size, range };
}

async function bytesAt(archive: Archive, start: number, length: number): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const piece of archive.range(start, start + length)) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** yauzl's own streams are slow and check no CRC, so it reads the directory and this reads the data. */
async function* contents(
  name: string,
  archive: Archive,
  entry: yauzl.Entry,
  chunkSize: number,
): AsyncGenerator<Uint8Array> {
  const { compressionMethod: method, compressedSize: packed, uncompressedSize: whole } = entry;
  if (entry.isEncrypted() || (method !== STORED && method !== DEFLATED)) {
    const cause = entry.isEncrypted() ? 'has a password' : 'is not packed by deflate';
    throw new InputError(`${name} ${cause}. Unpack the zip and give the folder.`);
  }
  // Node has had crc32 since 20.15. Before that, only the size is checked.
  const crc32 = zlib.crc32 as typeof zlib.crc32 | undefined;
  let [start, size, crc] = [entry.relativeOffsetOfLocalHeader, 0, 0];
  try {
    const header = await bytesAt(archive, start, LOCAL_HEADER_BYTES);
    start += LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
    let blocks = archive.range(start, start + packed);
    // An empty file has no data, whatever its method.
    if (method === DEFLATED && packed > 0) {
      const room = whole + zlib.constants.Z_MIN_CHUNK;
      const limits = { chunkSize: room, maxOutputLength: room };
      // A failure of either stream reaches the loop below, so the callback has nothing to add.
      blocks =
        whole > 4 * chunkSize
          ? pipeline(Readable.from(blocks), zlib.createInflateRaw({ chunkSize }), () => {})
          : [await inflateRaw(await bytesAt(archive, start, packed), limits)];
    }
    for await (const block of blocks) {
      if ((size += block.length) > whole) break;
      crc = crc32?.(block, crc) ?? entry.crc32;
      yield block;
    }
  } catch (cause) {
    throw cause instanceof InputError ? cause : new BrokenMember(name, 'does not unpack whole');
  }
  if (size !== whole || crc !== entry.crc32)
    throw new BrokenMember(name, 'does not match its checksum');
}

/** Many tools write UTF-8 names and leave out the flag that says so. */
function pathOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): string {
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? UTF8_FLAG : 0);
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false).replace(/^(\.?\/)+/, '');
}

/**
 * By path. A zip that is one `recording` may be too large to hold even inside another, and is
 * inflated in small blocks, so that damage costs little of what came before it.
 */
export async function zipMembers(
  source: Source,
  recording = false,
): Promise<[Map<string, Member>, size: number]> {
  const { name, file } = source;
  const archive = file ? onDisk(file) : await inStream(source, !recording);
  const reader = Object.assign(new (class extends yauzl.RandomAccessReader {})(), {
    read(into: Buffer, offset: number, length: number, at: number, done: Done): void {
      bytesAt(archive, at, length).then((bytes) => done(null, bytes.copy(into, offset)), done);
    },
  });
  const members = new Map<string, Member>();
  const chunkSize = recording ? 2 ** 14 : BLOCK_BYTES;
  try {
    const options = { decodeStrings: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, archive.size, options);
    if (zip.entryCount > MAX_FILES)
      throw new InputError(`${name} holds more than the limit of ${MAX_FILES} files.`);
    let size = 0;
    for await (const entry of zip.eachEntry()) {
      checkUnpacked(name, archive.size, (size += entry.uncompressedSize));
      const path = pathOf(entry);
      if (/[^/]$/.test(path))
        members.set(path, () => contents(`${name}/${path}`, archive, entry, chunkSize));
    }
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const fault = /multi-disk|encryption/.test((cause as Error).message)
      ? 'is split over several files, or encrypted. Unpack it and give the folder'
      : 'is a damaged or cut-off zip. Copy or download it again';
    throw new NotARecording(name, fault, 'faulty');
  }
  return [members, archive.size];
}
