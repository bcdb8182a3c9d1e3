/** HHAR (Stisen et al. 2015): a table for each sensor, holding every user and device in turn. */
import type { Format } from '../part/part.js';
import { fileName } from '../files/source.js';
import { openKnownTables } from '../folder/open.js';

const HINTS = { units: { acc: 'm/s2', gyro: 'rad/s' }, ticksPerSecond: 1e9 };

export const hhar: Format = {
  claims: (source) => /^(Phones|Watch)_(accelerometer|gyroscope)\.csv$/.test(fileName(source)),
  ownsFolder: true,
  open: async (claimed, context) => ({
    parts: await openKnownTables(claimed, context, HINTS),
    // Qian et al.: 50 Hz, 200 samples with 50% overlap.
    preset: { name: 'HHAR', rateHz: 50, window: 200, hop: 100 },
  }),
};
