/** HAPT (Reyes-Ortiz et al. 2016): the uncut recordings of UCI HAR, a file for each sensor and run. */
import { InputError } from '../../errors.js';
import { sibling } from '../files/list.js';
import { openKnownTables } from '../folder/open.js';
import { withIntervals } from '../labels/intervals.js';
import type { Entry } from '../labels/list.js';
import { type Format, withNames } from '../part/part.js';
import { fileName, type Source } from '../files/source.js';
import { textLines } from '../files/text.js';

const RUN = /^(?:acc|gyro)_exp(\d+)_user(\d+)\.txt$/;
const HINTS = { rateHz: 50, columns: ['x', 'y', 'z'], units: { acc: 'g', gyro: 'rad/s' } };
const ACTIVITIES = [
  ...['WALKING', 'WALKING_UPSTAIRS', 'WALKING_DOWNSTAIRS', 'SITTING', 'STANDING', 'LAYING'],
  ...['STAND_TO_SIT', 'SIT_TO_STAND', 'SIT_TO_LIE', 'LIE_TO_SIT', 'STAND_TO_LIE', 'LIE_TO_STAND'],
];
/** Those of UCI HAR. */
const TEST_SUBJECTS = ['2', '4', '9', '10', '12', '13', '18', '20', '24'];

/** A line is the run, the user, the activity, and its first and last sample, counted from 1. */
async function entriesByRun(source: Source): Promise<Map<number, Entry[]>> {
  const runs = new Map<number, Entry[]>();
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
    const entry = { label: ACTIVITIES[activity - 1], start: first - 1, end: last };
    if (!runs.get(run)?.push(entry)) runs.set(run, [entry]);
  }
  return runs;
}

export const hapt: Format = {
  claims: (source) => RUN.test(fileName(source)),
  ownsFolder: true,
  async open(claimed, context, all) {
    const source = await sibling(claimed[0], 'labels.txt', all);
    const runs = source && (await entriesByRun(source));
    const parts = (await openKnownTables(claimed, context, HINTS)).map((part) => {
      const [, run, user] = RUN.exec(fileName(part.source))!.map(Number);
      const named = withNames(part, { subject: String(user) }, context);
      const entries = runs?.get(run);
      if (!source || !entries) return named;
      const list = { source, entries, dated: false, twoPart: false, inSamples: true };
      return withIntervals(named, entries, list, context);
    });
    const preset = { name: 'HAPT', rateHz: 50, window: 128, hop: 64, testSubjects: TEST_SUBJECTS };
    return { parts, preset };
  },
};
