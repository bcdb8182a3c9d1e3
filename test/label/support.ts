import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulateDataset } from 'imukit';
import { onTestFinished } from 'vitest';
import { openProject } from '../../dist/label/project.js';
import { closeSpool } from '../../dist/label/recordings/spool.js';

export const HEADER = 'file,start,end,label\n';

/** A folder with `files`, given as `{ path: contents }`. */
export function folderOf(scratch: string, files = {}) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [path, contents] of Object.entries<string>(files)) {
    mkdirSync(join(folder, path, '..'), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return folder;
}

/** A table at 25 Hz of a gentle sway. `cellsAt(seconds)` may give the cells of `more` columns, or replace a row's values. */
export function swayTable(
  seconds: number,
  { more = '', cellsAt = (time) => ({ time }) as object } = {},
) {
  const rows = Array.from({ length: 25 * seconds }, (_, row) => {
    const [x, y, z] = [Math.sin(row / 3), Math.cos(row / 7), 9.8 + Math.sin(row / 11)];
    const cells = { time: row / 25, x: x.toFixed(3), y: y.toFixed(3), z: z.toFixed(3) };
    return Object.values({ ...cells, ...cellsAt(row / 25) }).join();
  });
  return `time,acc_x,acc_y,acc_z${more && `,${more}`}\n${rows.join('\n')}\n`;
}

/** Simulated people with no labels, a file each. `truth` has each one's intervals. */
export function people(subjects: number, seconds: number) {
  const { channels, classes, recordings } = simulateDataset({ subjects, seconds, rateHz: 25 });
  const files = recordings.map(({ samples, labels }, person) => {
    const rows = Array.from(labels, (_, row) => {
      const values = samples.subarray(row * channels.length, (row + 1) * channels.length);
      return [row / 25, ...Array.from(values, (value) => value.toFixed(3)), `p${person}`].join();
    });
    return [
      `data/p${person}.csv`,
      `time,${channels.map(({ name }) => name)},subject\n${rows.join('\n')}\n`,
    ];
  });
  const truth = recordings.map(({ labels }) =>
    classes.map((_, turn) => ({
      start: turn * seconds,
      end: (turn + 1) * seconds,
      label: classes[labels[25 * turn * seconds]],
    })),
  );
  return { files: Object.fromEntries(files), truth };
}

/** Opens `data` in the folder, with its `labels.csv`, until the test ends. */
export async function projectIn(
  folder: string,
  { data = 'data', labels = 'labels.csv', ...read } = {},
) {
  const project = await openProject([join(folder, data)], {
    ...read,
    labels: join(folder, labels),
  });
  onTestFinished(() => closeSpool(project.catalogue.spool));
  return project;
}

/** The text of a file of labels, with the folder taken out of its paths. */
export const savedIn = (folder: string, name = 'labels.csv') =>
  readFileSync(join(folder, name), 'utf8').replaceAll(`${folder}/`, '');

export const adding = (start: number, end: number, label: string, recording = 0) => [
  { recording, removed: [], added: [{ start, end, label }] },
];
