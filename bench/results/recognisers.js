// Test macro F1 of the forest, MiniRocket, the default and `auto` on the seven tasks, as one table.
import { join } from 'node:path';
import { mean, spreadText } from './tables.js';
import { SEEDS, TASKS } from './tasks.js';

const LABELS = { 'all labels': {}, '10 a class': { labelsPerClass: 10 } };
const COLUMNS = {
  forest: { model: 'forest' },
  rocket: { model: 'rocket' },
  default: {},
  auto: { method: 'auto', budget: '2m' },
};

/** The table's rows. */
export async function recognisers(pool, folder) {
  const rows = [['labels', 'task', ...Object.keys(COLUMNS)]];
  const runsOf = (labels, options) =>
    Promise.all(
      Object.values(TASKS).map(({ file, split }) =>
        Promise.all(
          SEEDS.map((seed) =>
            pool.train(join(folder, file), { ...split, ...labels, ...options, seed }),
          ),
        ),
      ),
    );
  for (const [name, labels] of Object.entries(LABELS)) {
    // [column][task][seed]
    const runs = await Promise.all(
      Object.values(COLUMNS).map((options) => runsOf(labels, options)),
    );
    const row = (title, cell) => rows.push([name, title, ...runs.map(cell)]);
    Object.keys(TASKS).forEach((task, index) =>
      row(task, (tasks) => spreadText(tasks[index].map(({ macroF1 }) => macroF1))),
    );
    const meanOf = (tasks, seed) => mean(tasks.map((seeds) => seeds[seed].macroF1));
    row('**mean**', (tasks) => `**${spreadText(SEEDS.map((_, seed) => meanOf(tasks, seed)))}**`);
    row('CPU seconds', (tasks) => mean(tasks.flat().map(({ seconds }) => seconds)).toFixed(1));
  }
  return rows;
}
