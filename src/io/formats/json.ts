/** JSON recordings, rewritten as CSV so that the one table reader judges their columns, units and clock. */
import { Readable } from 'node:stream';
import { counted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { MAX_COLUMNS, MAX_JSON_BYTES, MAX_JSON_ITEMS } from '../limits.js';
import { type Context, NotARecording } from '../part.js';
import { fileName, readWhole, type Source } from '../source.js';
import { sensorNamed } from '../table/by-sensor.js';
import { meaningOf, wordsOf } from '../table/names.js';
import { decodeText, textBlocks } from '../text.js';

type Fields = Record<string, unknown>;

/** Objects such as `acceleration: { x, y, z }` are flattened this deep. */
const MAX_DEPTH = 3;
/** Every record becomes a row with a cell for each field that any of them has. */
const MAX_FIELDS = 256;
const [BRACKET, BRACE] = [91, 123];

export function isJson(source: Source): boolean {
  return /\.(jsonl?|ndjson)$/i.test(source.path);
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function line(cells: readonly unknown[]): string {
  const cell = (value: unknown): string =>
    typeof value === 'number'
      ? String(value)
      : typeof value === 'string'
        ? `"${value.replace(/\s+/g, ' ').replaceAll('"', '""')}"`
        : '';
  return `${cells.map(cell).join(',')}\n`;
}

/** Edge Impulse's data acquisition format. */
function edgeImpulse({ sensors, values, interval_ms: interval }: Fields): string[] | undefined {
  if (!Array.isArray(sensors) || !Array.isArray(values) || !sensors.every(isFields))
    return undefined;
  const names = sensors.map(({ name, units }) =>
    typeof units === 'string' && units !== 'N/A' ? `${String(name)} (${units})` : name,
  );
  const step = Number(interval);
  const timed = (cells: unknown[], time: unknown): string =>
    line(step > 0 ? [time, ...cells] : cells);
  return [
    timed(names, 'time (ms)'),
    ...values.map((row, index) => timed([row].flat(), index * step)),
  ];
}

function flatten(
  record: Fields,
  into = new Map<string, unknown>(),
  prefix = '',
  depth = 1,
): Map<string, unknown> {
  for (const [key, value] of Object.entries(record)) {
    if (isFields(value) && depth < MAX_DEPTH) flatten(value, into, `${prefix}${key} `, depth + 1);
    else if (Array.isArray(value) && value.length === 3)
      value.forEach((one, axis) => into.set(`${prefix}${key} ${'xyz'[axis]}`, one));
    else into.set(prefix + key, value);
  }
  return into;
}

/** A list of records, an object of equally long columns, or an object that holds either. */
function tableLines(value: unknown, file: string, depth = 1): string[] | undefined {
  if (Array.isArray(value)) {
    if (value.length > 0 && value.every(Array.isArray)) return value.map(line);
    // Each record is flattened twice, since a million flattened ones would take half a gigabyte.
    const records = value.filter(isFields);
    const names = new Set<string>();
    for (const record of records) for (const name of flatten(record).keys()) names.add(name);
    if (names.size > MAX_FIELDS)
      throw new InputError(`${file} has more than the limit of ${MAX_FIELDS} fields.`);
    // Sensor Logger's export lists one sensor after another, and the head must show them all.
    if (names.has('sensor') && names.has('time'))
      records.sort((a, b) => Number(a.time) - Number(b.time) || 0);
    const header = [...names];
    const rowOf = (cells: Map<string, unknown>): string =>
      line(header.map((name) => cells.get(name)));
    return records.length > 0
      ? [line(header), ...records.map((one) => rowOf(flatten(one)))]
      : undefined;
  }
  if (!isFields(value) || depth > MAX_DEPTH) return undefined;
  const columns = Object.entries(value).filter(
    (entry): entry is [string, unknown[]] =>
      Array.isArray(entry[1]) && typeof entry[1][0] !== 'object',
  );
  if (
    columns.length >= 3 &&
    columns.length <= MAX_COLUMNS &&
    columns.every(([, cells]) => cells.length === columns[0][1].length)
  ) {
    return [
      line(columns.map(([name]) => name)),
      ...columns[0][1].map((_, row) => line(columns.map(([, cells]) => cells[row]))),
    ];
  }
  const sensors = Object.entries(value).filter(
    (entry): entry is [string, Fields[]] =>
      sensorNamed(entry[0]) !== undefined && Array.isArray(entry[1]) && entry[1].every(isFields),
  );
  if (sensors.length > 1) {
    return tableLines(
      sensors.flatMap(([sensor, records]) => records.map((record) => ({ ...record, sensor }))),
      file,
    );
  }
  const inner = Object.values(value)
    .map((one) => tableLines(one, file, depth + 1) ?? [])
    .sort((a, b) => b.length - a.length);
  if (inner[1]?.length > inner[0]?.length / 10 && inner[1].length > 10) {
    throw new InputError(
      `${file} holds several lists of samples. Save each as a file of its own, named after its sensor.`,
    );
  }
  return inner[0]?.length ? inner[0] : undefined;
}

/** What stands beside the samples: numbers such as the rate go above the table, a label or subject into it. */
function withFacts(lines: readonly string[], value: unknown): string[] {
  const facts = isFields(value)
    ? [...flatten(value)].filter(([, one]) => typeof one !== 'object')
    : [];
  const roleOf = ([name]: [string, unknown]): string =>
    meaningOf(name.replace(/^meta(data)? /, '')).role;
  const names = facts.filter((fact) => ['label', 'subject'].includes(roleOf(fact)));
  const rates = facts.filter(
    ([name, one]) => typeof one === 'number' && /rate|freq|^fs$/i.test(name),
  );
  const above = rates.map(([name, one]) => `${wordsOf(name).join('_')}=${String(one)}\n`);
  // Rows with no header have nowhere to name more columns.
  if (names.length === 0 || !lines[0].startsWith('"')) return [...above, ...lines];
  const [header, cells] = [line(names.map(roleOf)), line(names.map(([, one]) => one))];
  return [
    ...above,
    ...lines.map((one, row) => `${one.slice(0, -1)},${row === 0 ? header : cells}`),
  ];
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

export async function jsonTable(
  source: Source,
  context: Context,
): Promise<{ table: Source; label?: string }> {
  const bytes = await readWhole(source.name, textBlocks(source), MAX_JSON_BYTES);
  let items = 0;
  for (let at = 0; at < bytes.length; at++)
    if (bytes[at] === BRACE || bytes[at] === BRACKET) items++;
  if (items > MAX_JSON_ITEMS) {
    throw new InputError(
      `${source.name} has more than the limit of ${counted(MAX_JSON_ITEMS, 'record')} for JSON. Export it as CSV, which can be of any length.`,
    );
  }
  const value = parse(source.name, decodeText(bytes, context.options.encoding), context);
  const impulse = isFields(value)
    ? edgeImpulse(isFields(value.payload) ? value.payload : value)
    : undefined;
  const lines = impulse ?? tableLines(value, source.name);
  if (!lines) throw new NotARecording(source.name, 'holds no list of samples');
  const csv = Buffer.from((impulse ?? withFacts(lines, value)).join(''));
  const table = { ...source, live: undefined, open: () => Readable.from([csv]) };
  // Edge Impulse names a file after its label, up to the first dot.
  return {
    table,
    label: impulse && !context.options.pattern ? fileName(source).split('.')[0] : undefined,
  };
}
