/** Labels in JSON, such as Edge Impulse's `info.labels`, rewritten as the table that they stand for. */
import { lineOf } from '../files/sheets.js';
import { type Source, withText } from '../files/source.js';
import { type Fields, flatten, isFields, isScalar, shortName } from '../json/fields.js';
import { isJson, readJson } from '../json/read.js';
import type { Context } from '../part/context.js';
import { labelStudioRecords } from './label-studio.js';
import { type LabelList, readList } from './list.js';

const MAX_DEPTH = 6;
const MAX_FIELDS = 64;
const FILE_NAME = /\.(csv|tsv|txt|json|cbor|cwa|bin|gt3x)$/i;

/** The innermost records, each with the single values of those around it. A key may name a file. */
function recordsIn(value: unknown, outer: Fields, depth = 0): Fields[] {
  if (depth > MAX_DEPTH) return [];
  if (Array.isArray(value)) return value.flatMap((item) => recordsIn(item, outer, depth + 1));
  if (!isFields(value)) return [];
  const own = { ...outer };
  const inner: [unknown, string?][] = [];
  const byFile = (fields: Fields): boolean =>
    Object.keys(fields).some((key) => FILE_NAME.test(key));
  const files = [value, ...Object.values(value).filter(isFields)].find(byFile);
  if (files) {
    for (const [file, item] of Object.entries(files))
      inner.push([isScalar(item) ? { label: item } : item, file]);
  } else {
    for (const [name, item] of flatten(value)) {
      if (isScalar(item)) own[shortName(name)] = item;
      else inner.push([item]);
    }
  }
  const deeper = inner.flatMap(([item, file]) =>
    recordsIn(item, file ? { ...own, file } : own, depth + 1),
  );
  return deeper.length > 0 ? deeper : [own];
}

/** A list in any form. `json` is the file's value, if that has been read. */
export async function anyList(
  source: Source,
  context: Context,
  json?: unknown,
): Promise<LabelList | undefined> {
  if (json === undefined && (await isJson(source))) json = await readJson(source, context);
  const studio = await labelStudioRecords(source, json);
  if (json === undefined && !studio) return readList(source, context);
  const records = studio ?? recordsIn(json, {});
  for (const record of records) {
    // Edge Impulse gives the last sample of an interval, and a list here gives the one after it.
    if (typeof record.endIndex === 'number') record.endIndex++;
    delete record['label type'];
  }
  const names = [...new Set(records.flatMap((record) => Object.keys(record)))].slice(0, MAX_FIELDS);
  const rows = records.map((record) => lineOf(names.map((name) => record[name])));
  const list = await readList(withText(source, lineOf(names) + rows.join('')), context);
  return list && { ...list, atSamples: studio !== undefined };
}
