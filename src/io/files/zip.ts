/** The members of a zip, each readable as a stream with no unpacking to disk. */
import { isUtf8 } from 'node:buffer';
import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import yauzl from 'yauzl';
import { InputError } from '../../errors.js';
import { checkUnpacked, MAX_FILES } from './limits.js';
import { BLOCK_BYTES } from './source.js';

export interface ZipMember {
  readonly path: string;
  open(): AsyncIterable<Uint8Array>;
}

/** A path on disk, or the bytes of a zip that was inside another. */
type Archive = string | Buffer;

const STORED = 0;
const DEFLATED = 8;
const UTF8_FLAG = 0x800;
const LOCAL_HEADER_BYTES = 30;
/** A member up to this size is inflated in one call, since setting up a stream would take longer. */
const SMALL_BYTES = 2 ** 21;

const inflateRaw = promisify(zlib.inflateRaw);

export function isZip(head: Uint8Array): boolean {
  return head[0] === 0x50 && head[1] === 0x4b && (head[2] === 3 || head[2] === 5);
}

/** Up to `length` bytes, at once: for a few kilobytes, a turn of the event loop costs more than the read. */
function bytesAt(archive: Archive, start: number, length: number): Buffer {
  if (typeof archive !== 'string') return archive.subarray(start, start + length);
  const [bytes, file] = [Buffer.allocUnsafe(length), openSync(archive, 'r')];
  try {
    return bytes.subarray(0, readSync(file, bytes, 0, length, start));
  } finally {
    closeSync(file);
  }
}

async function* dataOf(
  archive: Archive,
  start: number,
  entry: yauzl.Entry,
): AsyncGenerator<Buffer> {
  const { compressedSize: packed, uncompressedSize: size } = entry;
  // An empty file has no data, whatever its method.
  const deflated = entry.compressionMethod === DEFLATED && packed > 0;
  if (Math.max(packed, size) <= SMALL_BYTES) {
    const bytes = bytesAt(archive, start, packed);
    const room = size + zlib.constants.Z_MIN_CHUNK;
    yield deflated ? await inflateRaw(bytes, { chunkSize: room, maxOutputLength: room }) : bytes;
    return;
  }
  const stream =
    typeof archive === 'string'
      ? createReadStream(archive, { start, end: start + packed - 1, highWaterMark: BLOCK_BYTES })
      : Readable.from([bytesAt(archive, start, packed)]);
  // A failure of either stream reaches whoever iterates, so the callback has nothing to add.
  const blocks = deflated
    ? pipeline(stream, zlib.createInflateRaw({ chunkSize: BLOCK_BYTES }), () => {})
    : stream;
  yield* blocks as AsyncIterable<Buffer>;
}

/**
 * yauzl's own streams work in blocks of 16 KB, hold the archive open and check no CRC, so it reads
 * the directory and this reads the data.
 */
async function* contents(
  name: string,
  archive: Archive,
  entry: yauzl.Entry,
): AsyncGenerator<Uint8Array> {
  const { compressionMethod: method, relativeOffsetOfLocalHeader: at, uncompressedSize } = entry;
  if (entry.isEncrypted() || (method !== STORED && method !== DEFLATED)) {
    const cause = entry.isEncrypted()
      ? 'has a password'
      : 'is packed by a method other than deflate';
    throw new InputError(`${name} ${cause}. Unpack the zip and give the folder.`);
  }
  const damaged = (): InputError =>
    new InputError(
      `${name} is damaged: it does not match its checksum. Copy or download it again.`,
    );
  const header = bytesAt(archive, at, LOCAL_HEADER_BYTES);
  if (header.length < LOCAL_HEADER_BYTES || !isZip(header)) throw damaged();
  const start = at + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  // Node has had crc32 since 20.15. Before that, only the size is checked.
  const crc32 = zlib.crc32 as typeof zlib.crc32 | undefined;
  let [size, crc] = [0, 0];
  for await (const block of dataOf(archive, start, entry)) {
    if ((size += block.length) > uncompressedSize) throw damaged();
    crc = crc32?.(block, crc) ?? entry.crc32;
    yield block;
  }
  if (size !== uncompressedSize || crc !== entry.crc32) throw damaged();
}

/** Many tools write UTF-8 names and leave out the flag that says so. */
function pathOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): string {
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? UTF8_FLAG : 0);
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false).replace(/^(\.?\/)+/, '');
}

export async function zipMembers(name: string, archive: Archive): Promise<ZipMember[]> {
  const entries: yauzl.Entry[] = [];
  try {
    const options = { decodeStrings: false };
    const zip = await (typeof archive === 'string'
      ? yauzl.openPromise(archive, options)
      : yauzl.fromBufferPromise(archive, options));
    let size = 0;
    for await (const entry of zip.eachEntry()) {
      if (zip.entryCount > MAX_FILES) {
        throw new InputError(`${name} holds more than the limit of ${MAX_FILES} files.`);
      }
      checkUnpacked(name, zip.fileSize, (size += entry.uncompressedSize));
      entries.push(entry);
    }
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const fault = /multi-disk|encryption/.test((cause as Error).message)
      ? 'is split over several files, or encrypted. Unpack it and give the folder'
      : 'is a damaged or cut-off zip. Copy or download it again';
    throw new InputError(`${name} ${fault}.`, { cause });
  }
  return entries
    .map((entry) => ({ entry, path: pathOf(entry) }))
    .filter(({ path }) => path !== '' && !path.endsWith('/'))
    .map(({ entry, path }) => ({ path, open: () => contents(`${name}/${path}`, archive, entry) }));
}
