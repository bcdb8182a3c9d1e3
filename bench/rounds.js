// What the speed benchmarks share: three rounds, their medians, and tables for the docs.
import { machine } from '../dist/bench/harness.js';

const ROUNDS = Number(process.env.ROUNDS ?? 3);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs `round`, which gives numbers in nested objects, and gives the median of each. */
export async function medianOfRounds(round) {
  const results = [];
  while (results.length < ROUNDS) results.push(await round());
  const merge = (all) =>
    typeof all[0] === 'number'
      ? median(all)
      : Object.fromEntries(
          Object.keys(all[0]).map((key) => [key, merge(all.map((one) => one[key]))]),
        );
  return merge(results);
}

export const whole = (value) => Math.round(value).toLocaleString('en');

export const times = (ratio) => `${ratio.toFixed(1)} x`;

/** In Markdown. The first row is the header. */
export function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column ? ':' : '-'));
  const pad = (cell, column) => cell[column ? 'padStart' : 'padEnd'](widths[column]);
  console.log(`\n${title}. ${machine()}, median of ${ROUNDS}.\n`);
  for (const row of rows.toSpliced(1, 0, rule)) console.log(`| ${row.map(pad).join(' | ')} |`);
}
