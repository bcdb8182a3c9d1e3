/**
 * Text in any usual encoding, as blocks of whole lines in which digits and separators are ASCII.
 * UTF-16 and UTF-32 are transcoded. Anything else stays as it is, and only cells of text are decoded.
 */
import { isUtf8 } from 'node:buffer';
import type { Notices } from '../../data/notices.js';
import { InputError } from '../../errors.js';
import { lineTooLong, MAX_LINE_BYTES } from './limits.js';
import { asBuffer, peek, type Source } from './source.js';

export const LINE_FEED = 10;
export const RETURN = 13;

type Context = { notices: Notices; options: { encoding?: string } };

const UTF8 = new TextDecoder('utf-8', { fatal: true });

type Decode = (block?: Uint8Array) => string;

function utf32(littleEndian: boolean): Decode {
  let rest: Buffer = Buffer.alloc(0);
  return (block = new Uint8Array()) => {
    const bytes = Buffer.concat([rest, block]);
    let [text, at] = ['', 0];
    for (; at + 4 <= bytes.length; at += 4) {
      const point = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
      text += point > 0x10ffff ? '\ufffd' : String.fromCodePoint(point);
    }
    rest = bytes.subarray(at);
    return text.replace(/^\ufeff/, '');
  };
}

function utf16(encoding: string): Decode {
  const decoder = new TextDecoder(encoding);
  return (block) => decoder.decode(block, { stream: block !== undefined });
}

/** By the byte-order mark, or by where the zeros of the first ASCII characters fall. */
export function wideDecoder([a, b, c, d]: Uint8Array): Decode | undefined {
  const littleMark = a === 0xff && b === 0xfe;
  if ((littleMark || (a > 0 && b === 0)) && c === 0 && d === 0) return utf32(true);
  if (a === 0 && b === 0 && d > 0 && (c === 0xfe || c === 0)) return utf32(false);
  if (littleMark || (a > 0 && b === 0 && d === 0)) return utf16('utf-16le');
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0)) return utf16('utf-16be');
  return undefined;
}

export async function* textBlocks(source: Source): AsyncGenerator<Uint8Array> {
  const { head, blocks } = await peek(source.open(), (bytes) => bytes.length >= 6);
  const decode = wideDecoder(head);
  let skip = 0;
  while (head.toString('latin1', skip, skip + 3) === '\xef\xbb\xbf') skip += 3;
  for await (const block of blocks) {
    yield decode ? Buffer.from(decode(block)) : block.subarray(skip);
    skip = 0;
  }
  if (decode) yield Buffer.from(decode());
}

/** The same file, whose blocks are text. */
export function asText(source: Source): Source {
  return { ...source, open: () => textBlocks(source) };
}

/** UTF-8 where the bytes are valid as that, and otherwise the given code page. */
export function decodeText(bytes: Uint8Array, encoding?: string): string {
  try {
    return UTF8.decode(bytes);
  } catch {
    return codePage(encoding).decode(bytes, { stream: true });
  }
}

export function tellCodePage(file: string, { notices }: Context): void {
  const text =
    'its text is not UTF-8 and was read as windows-1252; if names look wrong, give --encoding';
  notices.warn('encoding', file, text);
}

/** The same as `decodeText`, with a warning where the code page is a guess. */
export function decodeAndTell(bytes: Uint8Array, file: string, context: Context): string {
  if (!context.options.encoding && !isUtf8(bytes)) tellCodePage(file, context);
  return decodeText(bytes, context.options.encoding);
}

export function codePage(
  encoding = 'windows-1252',
  owner = '--encoding',
): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new InputError(
      `${owner} ${encoding} is not known. Give one such as windows-1251, macintosh or shift_jis.`,
    );
  }
}

export interface Lines {
  /** Ends with a line end. */
  bytes: Buffer;
  /** The file had no line end here, so its last line may be cut short. */
  unterminated: boolean;
}

/** Regroups blocks so that each ends with a line. `line` tells where the reader is, for an error. */
export async function* wholeLines(
  name: string,
  blocks: AsyncIterable<Uint8Array>,
  line: () => number,
): AsyncGenerator<Lines> {
  let rest: Uint8Array[] = [];
  let restBytes = 0;
  let afterReturn = false;
  for await (const next of blocks) {
    if (next.length === 0) continue;
    // The second half of a CRLF that fell between two blocks.
    const block = asBuffer(next).subarray(afterReturn && next[0] === LINE_FEED ? 1 : 0);
    afterReturn = next[next.length - 1] === RETURN;
    let end = block.length;
    while (end > 0 && block[end - 1] !== LINE_FEED && block[end - 1] !== RETURN) end--;
    if (end > 0) {
      // The line that spans two blocks goes alone, so that the rest need not be copied.
      const from = restBytes > 0 ? block.indexOf(LINE_FEED) + 1 || end : 0;
      if (from > 0)
        yield { bytes: Buffer.concat([...rest, block.subarray(0, from)]), unterminated: false };
      if (end > from) yield { bytes: block.subarray(from, end), unterminated: false };
      [rest, restBytes] = [[], 0];
    }
    rest.push(block.subarray(end));
    if ((restBytes += block.length - end) > MAX_LINE_BYTES) throw lineTooLong(name, line());
  }
  if (restBytes > 0)
    yield { bytes: Buffer.concat([...rest, Buffer.of(LINE_FEED)]), unterminated: true };
}

/** Each line as a string with its number, for small files and for formats that are not tables. */
export async function* textLines(
  source: Source,
  encoding?: string,
  decode = (bytes: Uint8Array): string => decodeText(bytes, encoding),
): AsyncGenerator<[string, number]> {
  let number = 1;
  for await (const { bytes } of wholeLines(source.name, textBlocks(source), () => number)) {
    const lines = decode(bytes).split(/\r{0,2}\n|\r/);
    for (const line of lines.slice(0, -1)) yield [line, number++];
  }
}
