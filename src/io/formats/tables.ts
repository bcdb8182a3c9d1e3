/** Anyone's own files: delimited text and JSON, with whatever lists and names label them. */
import { dirname, resolve } from 'node:path';
import { counted, listed } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { listSources } from '../files.js';
import { applyList } from '../labels/apply.js';
import { type LabelList, readList } from '../labels/list.js';
import { withPathNames } from '../labels/paths.js';
import { type Context, type Format, NotARecording, type Part, withNames } from '../part.js';
import { fileName, type Source } from '../source.js';
import { openTables } from '../table/folder.js';
import { isJson, jsonTable } from './json.js';

const TEXT_FILE = /\.(csv|tsv|txt|dat|log|tab|jsonl?|ndjson|labels?)$/i;
const NOTES = /^(readme|licen[cs]e|changelog)\b|_about\.txt$/i;
/** Files that recorders write beside their sensors, and that nobody expects to be read. */
const EXPECTED =
  /^(notes?|metadata|annotation|device|time|tags|info|location|orientation|barometer|battery|compass|light|microphone|pedometer|network|brightness|activity)/i;

async function openRecordings(
  sources: readonly Source[],
  context: Context,
): Promise<[Part[], LabelList[]]> {
  const passed = new Map<Source, NotARecording>();
  const labels = new Map<Source, string>();
  const texts: Source[] = [];
  for (const source of sources) {
    try {
      const json = isJson(source) ? await jsonTable(source, context) : undefined;
      if (json?.label) labels.set(json.table, json.label);
      texts.push(json?.table ?? source);
    } catch (error) {
      if (!(error instanceof NotARecording)) throw error;
      passed.set(source, error);
    }
  }
  const { parts, rejected } = await openTables(texts, context);
  const lists: LabelList[] = [];
  for (const [source, error] of rejected) {
    const list = source.live ? undefined : await readList(source, context);
    if (!list) passed.set(source, error);
    else if (!list.doubtful || (source.named && list.doubtful === 'notes')) lists.push(list);
    else
      context.notices.note(
        'labels',
        source.name,
        `its ${list.doubtful} are not used as labels unless it is given with --labels`,
      );
  }
  for (const [source, error] of passed) {
    if (source.named || (parts.length + lists.length === 0 && passed.size === 1)) throw error;
    const text = `passed over: it ${error.reason.split(/[.;] /)[0]}`;
    if (EXPECTED.test(fileName(source)))
      context.notices.note('skipped', source.name, 'passed over: it holds no motion');
    else context.notices.warn('skipped', source.name, text);
  }
  if (parts.length + lists.length === 0 && passed.size > 0) {
    const names = listed([...passed.keys()].map(fileName), 5);
    throw new InputError(
      `${sources[0].root} holds no recording among ${counted(passed.size, 'text file')}: ${names}. Give one of them alone to see why.`,
    );
  }
  return [parts.map((part) => withNames(part, { label: labels.get(part.source) }, context)), lists];
}

/** A manifest that was given alone stands for the files that it lists. */
async function listedBy({ source, entries }: LabelList): Promise<Source[]> {
  const files = [...new Set(entries.flatMap(({ file }) => file ?? []))];
  if (!source.named || files.length === 0) {
    throw new InputError(`${source.name} holds labels and no recording. Give the recordings too.`);
  }
  return listSources(
    files.map((file) => resolve(dirname(source.name), file.replaceAll('\\', '/'))),
  );
}

async function givenList(context: Context): Promise<LabelList | undefined> {
  const path = context.options.labels;
  if (path === undefined) return undefined;
  const sources = await listSources([path]);
  const list = sources.length === 1 ? await readList(sources[0], context) : undefined;
  if (list) return list;
  throw new InputError(
    `--labels ${path} is no list of labels. It needs the columns start,end,label or file,label.`,
  );
}

export const tables: Format = {
  claims: (source) =>
    source.named || (TEXT_FILE.test(source.path) && !NOTES.test(fileName(source))),
  async open(claimed, context) {
    const given = context.options.labels && resolve(context.options.labels);
    let [parts, lists] = await openRecordings(
      claimed.filter(({ name }) => resolve(name) !== given),
      context,
    );
    if (parts.length === 0 && lists.length > 0) {
      const files = (await listedBy(lists[0])).filter((source) => tables.claims(source));
      [parts] = await openRecordings(files, context);
    }
    const list = await givenList(context);
    if (list) lists = [list];
    // Subjects from paths come first, since a list may go by subject. Its labels then overrule theirs.
    const bySubject = lists.some(({ entries }) =>
      entries.some(({ file, subject }) => subject && !file),
    );
    if (bySubject)
      parts = withPathNames(
        parts.map((part) => ({ ...part, labelled: true })),
        context,
      );
    for (const one of lists) parts = applyList(parts, one, one.source.named, context);
    return { parts: bySubject ? parts : withPathNames(parts, context) };
  },
};
