/** The HASC corpus (Kawaguchi et al. 2011): a headerless file for each sensor, with `.meta` and `.label` beside it. */
import { sibling } from '../files/list.js';
import { fileName, type Source } from '../files/source.js';
import { textLines } from '../files/text.js';
import { withIntervals } from '../labels/intervals.js';
import { readList } from '../labels/list.js';
import type { Context } from '../part/context.js';
import { type Part, withNames } from '../part/part.js';
import { knownTables } from './known-tables.js';

const ACTIVITY_FOLDER = /\/[1-6]_(stay|walk|jog|skip|stUp|stDown)\//;

async function metaActivity(meta?: Source): Promise<string | undefined> {
  for await (const [line] of meta ? textLines(meta) : []) {
    const activity = /^Activity\s*:\s*(\S+)/.exec(line)?.[1];
    if (activity) return activity === 'sequence' ? undefined : activity;
  }
  return undefined;
}

async function labelled(
  part: Part,
  context: Context,
  neighbours: readonly Source[],
): Promise<Part> {
  const { source } = part;
  const stem = fileName(source).slice(0, -'-acc.csv'.length);
  const subject = /\/(person\d+)\//i.exec(source.path)?.[1];
  const label =
    ACTIVITY_FOLDER.exec(source.path)?.[1] ??
    (await metaActivity(await sibling(source, `${stem}.meta`, neighbours)));
  const named = withNames(part, { label, subject }, context);
  const intervals =
    label === undefined ? await sibling(source, `${stem}.label`, neighbours) : undefined;
  const list = intervals && (await readList(intervals, context));
  return list ? withIntervals(named, list.entries, list, context) : named;
}

export const hasc = knownTables({
  name: /^HASC[\w-]+?-acc\.csv$/i,
  ownsFolder: true,
  // Most of the corpus is in g and some Android terminals wrote m/s², so each file's values decide.
  hints: { columns: ['time (s)', 'acc_x', 'acc_y', 'acc_z'], mayBeIos: true },
  // Hasegawa: 256 samples with no overlap, less the 5 s in which the phone is put away or taken out.
  preset: { name: 'HASC', rateHz: 100, window: 256, hop: 256, trimSeconds: 5 },
  finish: labelled,
});
