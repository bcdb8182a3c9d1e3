/** `imukit bench kernels`. */
import { measureKernels } from '../../bench/kernels.js';
import { table } from '../output.js';
import type { Suite } from './suite.js';

export const run: Suite = (milliseconds) => {
  const results = measureKernels(milliseconds);
  const allocated = measureKernels(milliseconds, undefined, true);
  const rows = results.map((row, index) => [
    row.name,
    row.medianUs.toFixed(1),
    `±${(100 * row.spread).toFixed(1)}%`,
    Math.round(row.windowsPerSecond).toLocaleString('en'),
    row.gigabytesPerSecond.toFixed(1),
    `${(100 * row.shareOfCopy).toFixed(0)}%`,
    allocated[index].medianUs.toFixed(1),
  ]);
  return {
    results: results.map((row, index) => ({ ...row, allocatedUs: allocated[index].medianUs })),
    text: table([
      [
        '256 x 128 x 6, one thread',
        'µs',
        'spread',
        'windows/s',
        'GB/s',
        'of copy speed',
        'µs, allocated',
      ],
      ...rows,
    ]),
    times: Object.fromEntries(results.map(({ name, medianUs }) => [name, medianUs])),
  };
};
