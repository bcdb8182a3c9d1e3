/** PAMAP2 (Reiss and Stricker 2012): three IMUs at 100 Hz and a heart rate monitor, a file for each subject. */
import { AXES } from '../../data/units.js';
import type { Channel } from '../../signal/channels.js';
import { type Format, withNames } from '../part/part.js';
import { fileName } from '../files/source.js';
import { openKnownTables } from '../folder/open.js';
import { PAMAP2_HINTS } from '../table/pamap2-columns.js';

const SUBJECT = /^subject(1\d\d)\.dat$/;

/** Each IMU has a second accelerometer, of ±6 g, which must turn with the first. */
function withSecondAccelerometer(channel: Channel): Channel {
  const [, position, name] = /^(\w+)_acc6g_([xyz])$/.exec(channel.name) ?? [];
  const axis = AXES.find((one) => one === name);
  return axis ? { ...channel, sensor: 'acc', axis, position, unit: 'm/s²' } : channel;
}

export const pamap2: Format = {
  claims: (source) => SUBJECT.test(fileName(source)),
  async open(claimed, context) {
    const protocol = claimed.filter(({ path }) => path.includes('/Protocol/'));
    const optional = claimed.find(
      ({ path, root }) => path.includes('/Optional/') && protocol[0]?.root === root,
    );
    if (optional)
      context.notices.note(
        'skipped',
        optional.root,
        'the Optional activities are read only if their folder is given',
      );
    const parts = await openKnownTables(optional ? protocol : claimed, context, PAMAP2_HINTS);
    return {
      parts: parts.map((part) => ({
        ...withNames(part, { subject: SUBJECT.exec(fileName(part.source))![1] }, context),
        channels: part.channels.map(withSecondAccelerometer),
      })),
      // Cheng et al.: 33.3 Hz, 171 samples with 78% overlap, 36 channels.
      preset: {
        name: 'PAMAP2',
        rateHz: 100 / 3,
        window: 171,
        hop: 38,
        channels: ['acc', 'gyro', 'mag'],
        testSubjects: ['106'],
        validationSubjects: ['105'],
      },
    };
  },
};
