/** HHAR (Stisen et al. 2015): a table for each sensor, holding every user and device in turn. */
import { knownTables } from './known-tables.js';

export const hhar = knownTables({
  name: /^(Phones|Watch)_(accelerometer|gyroscope)\.csv$/,
  ownsFolder: true,
  hints: { units: { acc: 'm/s2', gyro: 'rad/s' }, ticksPerSecond: 1e9 },
  // Qian et al.: 50 Hz, 200 samples with 50% overlap.
  preset: { name: 'HHAR', rateHz: 50, window: 200, hop: 100 },
});
