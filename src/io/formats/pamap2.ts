/** PAMAP2 (Reiss and Stricker 2012): three IMUs at 100 Hz and a heart rate monitor, a file for each subject. */
import { AXES } from '../../data/units.js';
import type { Channel } from '../../signal/channels.js';
import { PAMAP2_HINTS } from '../table/pamap2-columns.js';
import { knownTables } from './known-tables.js';

/** Each IMU has a second accelerometer, of ±6 g, which must turn with the first. */
function withSecondAccelerometer(channel: Channel): Channel {
  const [, position, name] = /^(\w+)_acc6g_([xyz])$/.exec(channel.name) ?? [];
  const axis = AXES.find((one) => one === name);
  return axis ? { ...channel, sensor: 'acc', axis, position, unit: 'm/s²' } : channel;
}

export const pamap2 = knownTables({
  name: /^subject(?<subject>1\d\d)\.dat$/,
  hints: PAMAP2_HINTS,
  // Cheng et al.: 33.3 Hz, 171 samples with 78% overlap, 36 channels.
  preset: {
    ...{ name: 'PAMAP2', rateHz: 100 / 3, window: 171, hop: 38, channels: ['acc', 'gyro', 'mag'] },
    ...{ testSubjects: ['106'], validationSubjects: ['105'] },
  },
  choose(claimed, { notices }) {
    const protocol = claimed.filter(({ path }) => path.includes('/Protocol/'));
    const root = protocol[0]?.root;
    if (!claimed.some((one) => one.path.includes('/Optional/') && one.root === root))
      return claimed;
    notices.note('skipped', root, 'the Optional activities are read only if their folder is given');
    return protocol;
  },
  finish: (part) => ({ ...part, channels: part.channels.map(withSecondAccelerometer) }),
});
