/** Label Studio's exports of labelled time series, as JSON, JSON-MIN or CSV, rewritten as plain records. */
import { headOf, type Source } from '../files/source.js';
import { asText, textLines } from '../files/text.js';
import { type Fields, isFields } from '../json/fields.js';

const KEY = 'timeserieslabels';

/** A model's predictions and unsaved drafts are no labels. Of several annotations, the last holds. */
function regionsIn(value: unknown): Fields[] {
  if (typeof value === 'string' && /^\[\{.*timeserieslabels.*\}\]$/s.test(value))
    return regionsIn(JSON.parse(value));
  if (Array.isArray(value)) return value.flatMap(regionsIn);
  if (!isFields(value)) return [];
  if (Array.isArray(value[KEY])) return [value];
  const { annotations = value.completions } = value;
  if (!Array.isArray(annotations)) return regionsIn(Object.values(value));
  const done = annotations.filter(isFields).findLast((one) => !one.was_cancelled);
  return regionsIn(done?.result);
}

/** An upload's name is given eight random digits, and a local file's path is the query `d`. */
function fileOf(task: Fields): string | undefined {
  const fields = Object.values(isFields(task.data) ? task.data : task);
  const url = fields.find((one) => typeof one === 'string' && /\.(csv|tsv|txt|json)$/i.test(one));
  const path = url && new URLSearchParams(`d=${(url as string).replace(/.*\?d=/, '')}`).get('d');
  return (path as string | undefined)?.replace(/.*\/upload\/(\d+\/)?([\da-f]{8}-)?/, '');
}

async function tasksInTable(source: Source): Promise<Fields[]> {
  const rows: string[][] = [];
  for await (const [line] of textLines(source)) {
    const cells = line.matchAll(/(?:"([^"]*(?:""[^"]*)*)"|([^,;\t]*))(?:[,;\t]|$)/g);
    rows.push([...cells].map(([, inQuotes, bare]) => inQuotes?.replaceAll('""', '"') ?? bare));
  }
  return rows.slice(1).map((cells) => ({ ...cells }));
}

/** Undefined for any other file. `json` is its value, unless it is a table. */
export async function labelStudioRecords(
  source: Source,
  json: unknown,
): Promise<Fields[] | undefined> {
  if (!(await headOf(asText(source), (head) => head.length > 2 ** 18)).includes(KEY))
    return undefined;
  const tasks = json === undefined ? await tasksInTable(source) : [json].flat().filter(isFields);
  // JSON-MIN and CSV repeat a task for each of its annotations.
  return [...new Map(tasks.map((task) => [fileOf(task), task]))].flatMap(([file, task]) =>
    regionsIn(task).map((one) => {
      return { file, start: one.start, end: one.end, label: (one[KEY] as string[]).join('+') };
    }),
  );
}
