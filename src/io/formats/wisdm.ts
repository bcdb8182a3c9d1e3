/** WISDM Activity Prediction (Kwapisz, Weiss and Moore 2010): one table of phone acceleration at 20 Hz. */
import type { Format } from '../part/part.js';
import { fileName } from '../files/source.js';
import { openKnownTables } from '../folder/open.js';

const HINTS = {
  columns: ['subject', 'label', 'time', 'acc_x', 'acc_y', 'acc_z'],
  units: { acc: 'm/s2' },
};

export const wisdm: Format = {
  claims: (source) => /^WISDM_a[rt]_v[\d.]+_raw\.txt$/i.test(fileName(source)),
  open: async (claimed, context) => ({
    parts: await openKnownTables(claimed, context, HINTS),
    // Cheng et al.: 200 samples with 90% overlap.
    preset: { name: 'WISDM', rateHz: 20, window: 200, hop: 20 },
  }),
};
