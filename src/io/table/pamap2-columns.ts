/** The 54 unnamed columns of PAMAP2, by which its files are known under any name. */
import { AXES } from '../../data/units.js';

export const PAMAP2_HINTS = {
  recorder: 'PAMAP2',
  columns: [
    'time (s)',
    'label',
    'heart_rate',
    ...['hand', 'chest', 'ankle'].flatMap((position) => [
      `${position}_temperature`,
      ...['acc', 'acc6g', 'gyro', 'mag'].flatMap((sensor) =>
        AXES.map((axis) => `${position}_${sensor}_${axis}`),
      ),
      // The orientation, which the authors mark as invalid.
      ...['-', '-', '-', '-'],
    ]),
  ],
  units: { acc: 'm/s2', gyro: 'rad/s', mag: 'uT' },
  rateHz: 100,
  labels: {
    0: '',
    1: 'lying',
    2: 'sitting',
    3: 'standing',
    4: 'walking',
    5: 'running',
    6: 'cycling',
    7: 'Nordic walking',
    9: 'watching TV',
    10: 'computer work',
    11: 'car driving',
    12: 'ascending stairs',
    13: 'descending stairs',
    16: 'vacuum cleaning',
    17: 'ironing',
    18: 'folding laundry',
    19: 'house cleaning',
    20: 'playing soccer',
    24: 'rope jumping',
  },
};
