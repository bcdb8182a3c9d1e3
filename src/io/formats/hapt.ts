/** HAPT (Reyes-Ortiz et al. 2016): the uncut recordings of UCI HAR, a file for each sensor and run. */
import { InputError } from '../../errors.js';
import { sibling } from '../files/list.js';
import { fileName, type Source } from '../files/source.js';
import { textLines } from '../files/text.js';
import { withIntervals } from '../labels/intervals.js';
import type { ListEntry } from '../labels/list.js';
import { knownTables } from './known-tables.js';
import { UCI_TEST_SUBJECTS } from './uci-har.js';

const ACTIVITIES = [
  ...['WALKING', 'WALKING_UPSTAIRS', 'WALKING_DOWNSTAIRS', 'SITTING', 'STANDING', 'LAYING'],
  ...['STAND_TO_SIT', 'SIT_TO_STAND', 'SIT_TO_LIE', 'LIE_TO_SIT', 'STAND_TO_LIE', 'LIE_TO_STAND'],
];

/** A line is the run, the user, the activity, and its first and last sample, counted from 1. */
async function entriesOf(wanted: number, source: Source): Promise<ListEntry[]> {
  const entries: ListEntry[] = [];
  for await (const [line, number] of textLines(source)) {
    if (line.trim() === '') continue;
    const [run, , activity, first, last] = line
      .trim()
      .split(/[\s,;]+/)
      .map(Number);
    if (!ACTIVITIES[activity - 1] || !(last >= first)) {
      throw new InputError(
        `${source.name}, line ${number}: it needs a run, a user, an activity from 1 to 12, and a first and last sample.`,
      );
    }
    if (run === wanted)
      entries.push({ label: ACTIVITIES[activity - 1], start: first - 1, end: last });
  }
  return entries;
}

export const hapt = knownTables({
  name: /^(?:acc|gyro)_exp\d+_user0*(?<subject>\d+)\.txt$/,
  ownsFolder: true,
  hints: { rateHz: 50, columns: ['x', 'y', 'z'], units: { acc: 'g', gyro: 'rad/s' } },
  preset: { name: 'HAPT', rateHz: 50, window: 128, hop: 64, testSubjects: UCI_TEST_SUBJECTS },
  async finish(part, context, all) {
    const source = await sibling(part.source, 'labels.txt', all);
    const entries = source && (await entriesOf(Number(/\d+/.exec(fileName(part.source))), source));
    if (!entries?.length) return part;
    const list = { source: source!, entries, dated: false, twoPart: false, inSamples: true };
    return withIntervals(part, entries, list, context);
  },
});
