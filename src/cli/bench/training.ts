import { benchTraining, STEP } from '../../bench/training.js';
import { table } from '../output.js';
import type { Suite } from './suite.js';

/** A step of the slowest model takes most of a second. */
const LEAST_MILLISECONDS = 2000;

export const run: Suite = async (milliseconds) => {
  const rows = await benchTraining(Math.max(milliseconds, LEAST_MILLISECONDS));
  const steps = rows.flatMap((row) => row.steps.map((step) => ({ ...row, ...step })));
  const ms = (microseconds: number): string => (microseconds / 1000).toFixed(1);
  const text = table([
    [
      'model',
      'threads',
      'median ms',
      'fastest ms',
      'spread',
      'GFLOP/s',
      'stock ms',
      'faster than stock',
    ],
    ...steps.map(({ model, threads, medianUs, fastestUs, spread, gflops, stockUs }) => [
      ...[model, String(threads), ms(medianUs), ms(fastestUs), `${(100 * spread).toFixed(0)}%`],
      ...[gflops.toFixed(0), ms(stockUs), `${(stockUs / medianUs).toFixed(0)}x`],
    ]),
  ]);
  return {
    results: rows,
    text: `One Adam step on ${STEP.windows} windows of ${STEP.time} x ${STEP.channels}, on the wasm backend\n${text}`,
    times: Object.fromEntries(
      steps.map(({ model, threads, medianUs }) => [`${model} on ${threads}`, medianUs]),
    ),
  };
};
