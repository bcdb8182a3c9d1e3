/** WISDM Activity Prediction (Kwapisz, Weiss and Moore 2010): one table of phone acceleration at 20 Hz. */
import { knownTables } from './known-tables.js';

export const wisdm = knownTables({
  name: /^WISDM_a[rt]_v[\d.]+_raw\.txt$/i,
  hints: { columns: 'subject label time acc_x acc_y acc_z'.split(' '), units: { acc: 'm/s2' } },
  // Cheng et al.: 200 samples with 90% overlap.
  preset: { name: 'WISDM', rateHz: 20, window: 200, hop: 20 },
});
