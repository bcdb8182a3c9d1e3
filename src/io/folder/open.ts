/** Anyone's own files: decides what each is, groups them into recordings, and labels those. */
import { dirname, resolve } from 'node:path';
import { answersTo } from '../../data/choose-channels.js';
import { InputError } from '../../errors.js';
import { listSources } from '../files/list.js';
import { atPosition, joinDevices } from '../part/join.js';
import { isJson, readJson } from '../json/read.js';
import { applyLists } from '../labels/apply.js';
import { jsonList } from '../labels/json-list.js';
import { type LabelList, readList } from '../labels/list.js';
import { withPathNames } from '../labels/paths.js';
import type { Context, Part } from '../part/part.js';
import { fileName, type Source } from '../files/source.js';
import type { Hints } from '../table/recorders.js';
import { classify, passOver } from './classify.js';
import { groupDevices, type Worn } from './positions.js';
import { groupSensors, openDevice } from './sensors.js';
import type { Track } from './track.js';

const TEXT_FILE = /\.(csv|tsv|txt|dat|log|tab|jsonl?|ndjson|labels?)$/i;
const NOTES = /^(readme|licen[cs]e|changelog)\b|_about\.txt$/i;

export function mayBeTable(source: Source): boolean {
  return source.named || (TEXT_FILE.test(source.path) && !NOTES.test(fileName(source)));
}

/** A device that the caller has no use for is not read, so that it costs the others no rows. */
async function openRecording(worn: Worn, context: Context): Promise<Part> {
  const parts: Part[] = [];
  for (const { device, position } of worn)
    parts.push(atPosition(await openDevice(device, context), position));
  const wanted = parts.filter(({ channels }) =>
    context.options.channels?.some((name) => channels.some((one) => answersTo(one, name))),
  );
  return joinDevices(wanted.length > 0 ? wanted : parts, context);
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

async function givenList(path: string, context: Context): Promise<LabelList> {
  const [source, ...more] = await listSources([path]);
  const list =
    source &&
    more.length === 0 &&
    ((await isJson(source))
      ? await jsonList(source, await readJson(source, context), context)
      : await readList(source, context));
  if (list) return list;
  throw new InputError(
    `--labels ${path} is no list of labels. It needs the columns start,end,label or file,label.`,
  );
}

/** Those of the lists found among the recordings that can be taken at their word. */
function trusted(lists: readonly LabelList[], { notices }: Context): LabelList[] {
  return lists.filter(({ doubtful, source }) => {
    if (!doubtful || (source.named && doubtful === 'notes')) return true;
    const text = `its ${doubtful} are not used as labels unless it is given with --labels`;
    notices.note('labels', source.name, text);
    return false;
  });
}

export interface Neighbours {
  /** The tracks of devices' own files. */
  recorded: readonly Track[];
  /** The files that nothing reads, which may still be metadata. */
  beside: readonly Source[];
  /** Arrays or a public data set were found too. */
  hasMotion: boolean;
}

export async function openFolder(
  sources: readonly Source[],
  context: Context,
  { recorded, beside, hasMotion }: Neighbours,
): Promise<Part[]> {
  const { labels } = context.options;
  const found = await classify(
    sources.filter(({ name }) => !labels || resolve(name) !== resolve(labels)),
    context,
    { beside, hasMotion: hasMotion || recorded.length > 0 },
  );
  let [tracks, lists] = [[...recorded, ...found.tracks], trusted(found.lists, context)];
  passOver(found.others, !hasMotion && tracks.length + lists.length === 0, context);
  if (tracks.length === 0 && (hasMotion || lists.length === 0)) return [];
  if (tracks.length === 0) {
    const listed = await classify(await listedBy(lists[0]), context);
    passOver(listed.others, listed.tracks.length === 0, context);
    tracks = listed.tracks;
  }
  if (labels) lists = [await givenList(labels, context)];

  let parts: Part[] = [];
  for (const worn of await groupDevices(groupSensors(tracks, context), context))
    parts.push(await openRecording(worn, context));
  // Subjects from paths come first, since a list may go by subject. Its labels then override theirs.
  const bySubject = lists.some(({ entries }) =>
    entries.some(({ file, subject }) => subject && !file),
  );
  if (!bySubject) return withPathNames(applyLists(parts, lists, context), context);
  const labelled = lists.some(({ entries }) => entries.some(({ label }) => label));
  parts = parts.map((part) => ({ ...part, labelled: part.labelled || labelled }));
  return applyLists(withPathNames(parts, context), lists, context);
}

/** The tables of a public data set. A file with no rows is passed over, unless they all are. */
export async function openKnownTables(
  sources: readonly Source[],
  context: Context,
  hints: Hints,
): Promise<Part[]> {
  const { tracks, others } = await classify(sources, context, { hints });
  passOver(others, tracks.length === 0, context);
  const parts: Part[] = [];
  for (const device of groupSensors(tracks, context)) parts.push(await openDevice(device, context));
  return parts;
}
