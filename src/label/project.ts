/** Opens the recordings and the file of labels together, as `train --labels` would see them. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { csvLine } from '../io/csv.js';
import { type Notice, openData, type ReadOptions } from '../io/index.js';
import { LabelsFile, readBytes } from './labels/file.js';
import { COLUMNS, EMPTY_TABLE, OtherForm, parseTable, type Table } from './labels/table.js';
import { type Catalogue, readCatalogue } from './recordings/catalogue.js';
import { closeSpool } from './recordings/spool.js';

export interface Project {
  readonly catalogue: Catalogue;
  readonly file: LabelsFile;
  readonly read: ReadOptions;
  readonly notices: readonly Notice[];
}

type Progress = (seconds: number) => void;
type Data = Pick<Project, 'catalogue' | 'notices'>;

async function readWith(
  paths: readonly string[],
  read: ReadOptions,
  onProgress?: Progress,
): Promise<Data> {
  const stream = await openData(paths, read);
  return { catalogue: await readCatalogue(stream, onProgress), notices: stream.notices };
}

/**
 * Reads the data with the labels that lie beneath the table's. A table also displaces other lists and
 * guesses from paths, and may name subjects, so the reader is given a copy whose intervals are empty.
 */
async function readBeneath(
  { otherColumns, rows }: Table,
  paths: readonly string[],
  read: ReadOptions,
  onProgress?: Progress,
): Promise<Data> {
  if (rows.length === 0) return readWith(paths, { ...read, labels: undefined }, onProgress);
  const folder = await mkdtemp(join(tmpdir(), 'imukit-label-'));
  const labels = join(folder, 'labels.csv');
  const lines = rows.map(({ file, cells }) =>
    csvLine([file.replace(/#\d+$/, ''), 0, 0, '', ...cells]),
  );
  try {
    await writeFile(labels, [csvLine([...COLUMNS, ...otherColumns]), ...new Set(lines)].join(''));
    const { catalogue, notices } = await readWith(paths, { ...read, labels }, onProgress);
    return { catalogue, notices: notices.filter(({ message }) => !message.includes(labels)) };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The labels that the general reader found, as a table. The file may have named the subjects too. */
function tableOf({ recordings }: Catalogue): Table {
  const hasSubjects = recordings.some(({ info }) => info.subject !== undefined);
  const rows = recordings.flatMap(({ name, info, ownLabels }) =>
    ownLabels.map(({ label, ...range }) => ({
      ...{ file: name, range, label },
      cells: hasSubjects ? [info.subject ?? ''] : [],
    })),
  );
  return { otherColumns: hasSubjects ? ['subject'] : [], rows, inexact: true };
}

function plainTable(bytes: Buffer | undefined, path: string, read: ReadOptions): Table | OtherForm {
  if (!bytes) return EMPTY_TABLE;
  try {
    const table = parseTable(bytes, path, read.encoding);
    return read.labelClock === 'file' && table.rows.length > 0
      ? new OtherForm(`No interval of ${path} lies in a recording. Check --label-clock.`)
      : table;
  } catch (error) {
    if (error instanceof OtherForm) return error;
    throw error;
  }
}

/** Close the catalogue's spool when done. */
export async function openProject(
  paths: readonly string[],
  read: ReadOptions & { labels: string },
  onProgress?: Progress,
): Promise<Project> {
  const path = read.labels;
  if (paths.some((one) => resolve(one) === resolve(path)))
    throw new InputError(`--labels ${path} is one of the recordings. Give another path.`);
  const bytes = await readBytes(path);
  const plain = plainTable(bytes, path, read);
  const isOther = plain instanceof OtherForm;
  const { catalogue, notices } = await (isOther
    ? readWith(paths, read, onProgress)
    : readBeneath(plain, paths, read, onProgress));
  const table = isOther ? tableOf(catalogue) : plain;
  if (isOther && table.rows.length === 0) {
    closeSpool(catalogue.spool);
    throw plain;
  }
  const file = new LabelsFile(path, catalogue.recordings, table, bytes, read.encoding);
  const rewritten = `${path}: the first change rewrites it as a plain table of ${COLUMNS.join()} in UTF-8, and keeps a copy as ${path}.original`;
  const warnings = [...file.sheet.warnings, ...(file.sheet.inexact ? [rewritten] : [])];
  return {
    catalogue,
    file,
    read,
    notices: [
      ...notices,
      ...warnings.map((message) => ({ level: 'warning', kind: 'labels', message }) as const),
    ],
  };
}
