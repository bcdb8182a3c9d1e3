/** Reads and writes a layout as JSON. layout.schema.json says what one may hold, to editors and to this. */
import { readFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ErrorObject, SchemaObject } from 'ajv';
import { checkZone } from '../../data/calendar.js';
import { quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { writeFileAtomic } from '../atomic.js';
import { codePage } from '../files/text.js';
import { type Entry, type Layout, LAYOUT_VERSION, parseUnit, type Scaling } from './layout.js';
import { compile } from './pattern.js';

export const SCHEMA = fileURLToPath(new URL('../../../layout.schema.json', import.meta.url));

type Path = (string | number)[];
type List = string | readonly string[];
type Written = Omit<Entry, 'columns' | 'units'> & {
  inputRate?: number;
  columns?: List;
  units?: List | Record<string, string | Scaling>;
};

/** A layout, and for messages the file, the line and the key of anything in it. */
export type Placed = Layout & { placeOf(...path: Path): string };

function faultOf({ params, parentSchema, data }: ErrorObject): string {
  const { properties = {}, errorMessage, enum: words } = parentSchema as SchemaObject & Layout;
  if (params.additionalProperty)
    return `is not known. The keys there are ${Object.keys(properties as object).join(', ')}`;
  if (params.missingProperty) return `needs "version": ${LAYOUT_VERSION}`;
  const wanted = (errorMessage ?? `one of ${(words as string[]).join(' ')}`) as string;
  return `must be ${wanted}, and is ${JSON.stringify(data).slice(0, 60)}`;
}

function entryOf(written: Written, folder: string, place: (...path: Path) => string): Entry {
  const { columns, units, labels, inputRate, ...entry } = written;
  const listOf = (list: List): string[] =>
    typeof list === 'string' ? list.split(',').map((one) => one.trim()) : [...list];
  const isList = typeof units === 'string' || Array.isArray(units);
  const scalings = isList
    ? listOf(units as List).map((one) => parseUnit(one, place('units')))
    : Object.entries(units ?? {}).map(([key, value]: [string, string | Scaling]) => {
        const scaling = typeof value === 'string' ? { unit: value } : value;
        return [parseUnit(`${key}=${scaling.unit ?? 'raw'}`, place('units', key))[0], scaling];
      });
  for (const key of ['pattern', 'names'] as const) compile(entry[key] ?? '', place(key));
  if (entry.timeZone) checkZone(entry.timeZone, place('timeZone'));
  codePage(entry.encoding, place('encoding'));
  return {
    ...entry,
    rate: inputRate ?? entry.rate,
    columns: columns === undefined ? undefined : listOf(columns),
    units: units ? (Object.fromEntries(scalings) as Entry['units']) : undefined,
    labels: labels && resolve(folder, labels),
  };
}

/** Paths in it are relative to the file `name`. A key of an entry that is `null` states nothing. */
export async function parseLayout(text: string, name: string): Promise<Placed> {
  const [{ Ajv }, json] = await Promise.all([import('./ajv.js'), import('jsonc-parser')]);
  const at = (offset = 0): string => `${name}, line ${text.slice(0, offset).split('\n').length}`;
  const broken: import('jsonc-parser').ParseError[] = [];
  const tree = json.parseTree(text, broken, { allowTrailingComma: true });
  for (const { offset, error } of broken) {
    const cause = json.printParseErrorCode(error).replace(/\B[A-Z]/g, ' $&');
    throw new InputError(`${at(offset)} is not JSON: ${cause.toLowerCase()}.`);
  }
  const placeOf = (...path: Path): string => {
    const keys = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
    const nodes = [path, path.slice(0, -1)].map((one) => json.findNodeAtLocation(tree!, one));
    return `${at(nodes.find(Boolean)?.offset)}: ${keys.slice(1) || 'the layout'}`;
  };
  const seen = new Set<string>();
  json.visit(text, {
    onObjectProperty(key, offset, _length, _line, _column, path) {
      if (seen.size === seen.add(JSON.stringify([path(), key])).size)
        throw new InputError(`${at(offset)}: ${quoted(key)} is there twice. Keep one.`);
    },
  });
  const value = json.getNodeValue(tree!) as Partial<Layout> & { files?: Written[] };
  if (typeof value?.version === 'number' && value.version > LAYOUT_VERSION)
    throw new InputError(`${placeOf('version')} is newer than this imukit reads. Update imukit.`);
  const schema = JSON.parse(await readFile(SCHEMA, 'utf8')) as SchemaObject;
  const isValid = new Ajv({ strict: false, verbose: true }).compile(schema);
  for (const error of isValid(value) ? [] : isValid.errors!) {
    const path = [...error.instancePath.split('/').slice(1), error.params.additionalProperty ?? []];
    const keys = path.flat().map((key: string, at) => (at === 1 && +key >= 0 ? +key : key));
    throw new InputError(`${placeOf(...keys)} ${faultOf(error)}.`);
  }
  const { ignore = [], files = [], classes = {} } = value;
  const entries = files.map((written, index) =>
    entryOf(withoutNulls(written), dirname(name), (...path) => placeOf('files', index, ...path)),
  );
  return { version: LAYOUT_VERSION, ignore, files: entries, classes: { ...classes }, placeOf };
}

/** A copy that lacks every key that is `null`, at any depth. */
function withoutNulls<Value>(value: Value): Value {
  const text = JSON.stringify(value, (_, one: unknown) => one ?? undefined);
  return JSON.parse(text) as Value;
}

/** With a line for each key of an entry, so that it is short and easy to edit. */
export function writeLayout(path: string, layout: object): Promise<void> {
  const show = (value: unknown, indent: string, key = ''): string => {
    if (key === 'labels') return JSON.stringify(relative(dirname(path), value as string));
    const isList = Array.isArray(value);
    if (typeof value !== 'object' || value === null || (isList && key !== 'files'))
      return JSON.stringify(value).replaceAll('","', '", "');
    const items = Object.entries(value).map(([name, one]) =>
      isList
        ? show(one, `${indent}  `)
        : `${JSON.stringify(name)}: ${show(one, `${indent}  `, name + (key && '.'))}`,
    );
    const [open, close] = isList ? '[]' : '{}';
    if (items.length === 0) return open + close;
    if (indent.length > 4) return `{ ${items.join(', ')} }`;
    return `${open}\n${indent}  ${items.join(`,\n${indent}  `)}\n${indent}${close}`;
  };
  return writeFileAtomic(path, `${show(layout, '')}\n`);
}
