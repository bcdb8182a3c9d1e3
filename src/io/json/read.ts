/** Parses a JSON file, or one of JSON lines, within the limits. */
import { counted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { MAX_JSON_BYTES, MAX_JSON_ITEMS } from '../files/limits.js';
import { headOf, NotARecording, readWhole, type Source } from '../files/source.js';
import { asText, decodeAndTell } from '../files/text.js';
import type { Context } from '../part/context.js';

const [BRACKET, BRACE] = [91, 123];

/** By its extension, or by its first bytes where that is one that JSON also goes under. */
export async function isJson(source: Source): Promise<boolean> {
  if (/\.(jsonl?|ndjson)$/.test(source.path)) return true;
  return !source.live && /\.(labels?|log)$/.test(source.path) && opensAsJson(source);
}

export async function opensAsJson(source: Source): Promise<boolean> {
  return /^\s*(\[\s*)?\{\s*"/.test((await headOf(asText(source))).toString('latin1', 0, 64));
}

function parse(file: string, text: string, { notices }: Context): unknown {
  // Nanosecond clocks have more digits than a number holds, so they are kept as text.
  const exact = text
    .replace(/("\s*:\s*)(\d{16,20})(?=\s*[,}])/g, '$1"$2"')
    // Python writes these for missing values.
    .replace(/([,:[] ?)(NaN|-?Infinity)(?=\s*[,}\]])/g, '$1null');
  try {
    return JSON.parse(exact);
  } catch (error) {
    const lines = exact.split(/[\r\n]+/).filter((one) => one.trim() !== '');
    const cutOff = lines.length > 1 && !lines[lines.length - 1].trimEnd().endsWith('}');
    try {
      const records = (cutOff ? lines.slice(0, -1) : lines).map((one): unknown => JSON.parse(one));
      notices.repair('cut-off', file, cutOff ? 1 : 0);
      return records;
    } catch {
      throw new NotARecording(
        file,
        `is not valid JSON: ${(error as Error).message.replace(/\p{Cc}/gu, ' ')}`,
      );
    }
  }
}

export async function readJson(source: Source, context: Context): Promise<unknown> {
  const bytes = await readWhole(asText(source), MAX_JSON_BYTES);
  let items = 0;
  for (let at = 0; at < bytes.length; at++)
    if (bytes[at] === BRACE || bytes[at] === BRACKET) items++;
  if (items > MAX_JSON_ITEMS) {
    throw new InputError(
      `${source.name} has more than the limit of ${counted(MAX_JSON_ITEMS, 'record')} for JSON. Export it as CSV, which can be of any length.`,
    );
  }
  return parse(source.name, decodeAndTell(bytes, source.name, context), context);
}
