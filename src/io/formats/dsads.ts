/** Daily and Sports Activities (Altun, Barshan and Tunçel 2010): five positions, 5 s segments at 25 Hz. */
import { readingAhead, type Source } from '../files/source.js';
import type { Format } from '../part/part.js';
import { readMatrix } from './matrix.js';
import { precutPreset, triadNames, type Window, windowsPart } from './windows.js';

const SEGMENT = /(?:^|\/)a(0[1-9]|1\d)\/p(\d)\/s\d\d\.txt$/;
const [LENGTH, RATE_HZ] = [125, 25];
// The magnetometers give the field as a share of the Earth's, which is no unit that can be converted.
const NAMES = ['torso', 'right_arm', 'left_arm', 'right_leg', 'left_leg'].flatMap((position) => [
  ...triadNames('acc', 'm/s2', position),
  ...triadNames('gyro', 'rad/s', position),
  ...triadNames('mag', undefined, position),
]);
const ACTIVITIES = [
  'sitting',
  'standing',
  'lying on the back',
  'lying on the right side',
  'ascending stairs',
  'descending stairs',
  'standing in an elevator',
  'moving in an elevator',
  'walking in a parking lot',
  'walking on a flat treadmill',
  'walking on an inclined treadmill',
  'running on a treadmill',
  'stepper',
  'cross trainer',
  'cycling horizontally',
  'cycling vertically',
  'rowing',
  'jumping',
  'basketball',
];

export const dsads: Format = {
  claims: ({ path }) => SEGMENT.test(path),
  ownsFolder: true,
  open(claimed, context) {
    const readSegment = async (source: Source): Promise<Window> => {
      const [, activity, subject] = SEGMENT.exec(source.path)!;
      const samples = await readMatrix(source, NAMES.length);
      return { samples, label: ACTIVITIES[Number(activity) - 1], subject };
    };
    const windows = (): AsyncIterable<Window> => readingAhead(claimed, readSegment);
    const source = { ...claimed[0], name: claimed.length > 1 ? claimed[0].root : claimed[0].name };
    const known = { names: NAMES, rateHz: RATE_HZ, labelled: true, hasSubjects: true };
    const file = { ...known, source, windows };
    return {
      parts: [{ ...windowsPart(file, context), files: claimed.length }],
      preset: { ...precutPreset('DSADS', LENGTH, RATE_HZ), testSubjects: ['7', '8'] },
    };
  },
};
