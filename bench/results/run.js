// Writes the tables of docs/results.md, between its markers.
//
//     npm run results -- DATA [SECTION...]
//
// DATA is a folder with the files below. Finished runs are kept in .cache/results; delete it to measure again.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { meanAndSpread } from '../../dist/evaluate/spread.js';
import { writeFileAtomic } from '../../dist/io/atomic.js';
import { cheng } from './cheng.js';
import { hasegawa } from './hasegawa.js';
import { createPool } from './pool.js';
import { ENCODERS, qian } from './qian.js';
import { recognisers } from './recognisers.js';
import { TASKS } from './tasks.js';
import { wang } from './wang.js';

const PAGE = 'docs/results.md';
const SECTIONS = { recognisers: [], wang, cheng, hasegawa, qian };
// The papers' methods are compared on a plain network, which was the default of version 1.
const DATA = {
  uci: { file: 'uci-har.zip' },
  motionSense: { file: 'motionsense.zip', split: { testSubjects: [1, 6, 14, 19, 23] } },
  dsads: { file: 'dsads-quarter.zip', split: { testSubjects: [7, 8] } },
};

const [folder = '', ...named] = process.argv.slice(2);
const files = Object.values(TASKS).map(({ file }) => file);
const missing = files.filter((file) => !existsSync(join(folder, file)));
if (missing.length > 0 || named.some((name) => !(name in SECTIONS))) {
  console.error(`Usage: npm run results -- DATA [${Object.keys(SECTIONS).join(' ')}]`);
  console.error(`DATA must hold ${files.join(', ')}.`);
  process.exit(2);
}

const pool = createPool('.cache/results');
const markdown = (rows) =>
  [rows[0], rows[0].map((_, column) => (column ? '--:' : '---')), ...rows.slice(1)]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
const points = (value) => (100 * value).toFixed(1);
const signed = (value) => `${value < 0 ? '−' : '+'}${points(Math.abs(value))}`;

function spreadText(values, show = points) {
  const { mean, spread } = meanAndSpread(values);
  return `${show(mean)} ± ${points(spread)}`;
}

function forEachSeed(data, seeds, run) {
  const { file, split } = DATA[data];
  return Promise.all(
    Array.from({ length: seeds }, (_, seed) =>
      run(join(folder, file), { ...split, seed, defaults: 1 }),
    ),
  );
}

async function tableText({ title, data, seeds = 3, paper, rows }) {
  const results = await Promise.all(
    rows.map(({ options }) =>
      forEachSeed(data, seeds, (path, own) =>
        pool.train(path, {
          ...options,
          ...own,
          encoder: options.encoder && { ...options.encoder, ...own },
        }),
      ),
    ),
  );
  const lines = rows.map((row, index) => {
    const runs = results[index];
    const baseline =
      results[row.baseline ? rows.findIndex(({ name }) => name === row.baseline) : 0];
    // Runs with one seed share their split and their labels, so the gain is taken seed by seed.
    const gains = runs.map(({ accuracy }, seed) => accuracy - baseline[seed].accuracy);
    return [
      row.name,
      spreadText(runs.map(({ accuracy }) => accuracy)),
      runs === baseline ? 'baseline' : spreadText(gains, signed),
      spreadText(runs.map(({ macroF1 }) => macroF1)),
      meanAndSpread(runs.map(({ seconds }) => seconds)).mean.toFixed(0),
      ...(paper ? [row.paper?.toFixed(1) ?? ''] : []),
    ];
  });
  return markdown([
    [
      `${title}, ${seeds} seeds`,
      'accuracy',
      'gain',
      'macro F1',
      'seconds',
      ...(paper ? [paper] : []),
    ],
    ...lines,
  ]);
}

async function pretextText() {
  const tasksOf = (method) =>
    forEachSeed('dsads', 3, (path, own) => pool.pretrain(path, { ...ENCODERS[method], ...own }));
  const rows = (runs, names) =>
    names.map((name) => [`\`${name}\``, spreadText(runs.map(({ tasks }) => tasks[name]))]);
  const [multitask, cpc] = await Promise.all([tasksOf('multitask'), tasksOf('cpc')]);
  return markdown([
    ['pretext task', 'accuracy on the validation subject'],
    ...rows(multitask, Object.keys(multitask[0].tasks)),
    ...rows(cpc, ['1 ahead', '4 ahead', '12 ahead']),
  ]);
}

for (const name of named.length > 0 ? named : Object.keys(SECTIONS)) {
  const tables = await Promise.all([
    ...SECTIONS[name].map(tableText),
    ...(name === 'recognisers' ? [recognisers(pool, folder).then(markdown)] : []),
    ...(name === 'qian' ? [pretextText()] : []),
  ]);
  const between = new RegExp(`(<!-- ${name} -->)[^]*(<!-- /${name} -->)`);
  const page = readFileSync(PAGE, 'utf8').replace(between, (_, open, close) =>
    [open, ...tables, close].join('\n\n'),
  );
  await writeFileAtomic(
    PAGE,
    await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }),
  );
  console.error(` ${name}`);
}
pool.close();
