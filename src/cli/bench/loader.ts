/** `imukit bench loader`. */
import { measureLoader } from '../../bench/loader.js';
import { table } from '../output.js';
import type { Suite } from './suite.js';

export const run: Suite = async (milliseconds) => {
  const results = await measureLoader(milliseconds);
  const rows = results.map((row) => [
    row.name,
    row.usPerWindow.toFixed(2),
    `±${(50 * row.spread).toFixed(1)}%`,
    Math.round(1e6 / row.usPerWindow).toLocaleString('en'),
    row.addedMegabytes.toFixed(0),
  ]);
  return {
    results,
    text: table([
      ['batches of 256 x 128 x 6', 'µs a window', 'spread', 'windows/s', 'MB added'],
      ...rows,
    ]),
    times: Object.fromEntries(results.map(({ name, usPerWindow }) => [name, usPerWindow])),
  };
};
