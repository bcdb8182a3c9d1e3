/** The file of labels: saved whole after each edit, and never over a change that someone else made. */
import { existsSync } from 'node:fs';
import { access, constants, readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { writeFileAtomic } from '../../io/atomic.js';
import { applyEdit, type Edit, isApplied } from '../edits.js';
import type { Entry } from '../recordings/catalogue.js';
import { type Sheet, sheetOf, textOf } from './sheet.js';
import { parseTable, type Table } from './table.js';

/** The labels changed where an edit would have changed them. */
export class Conflict extends Error {
  constructor() {
    super('These labels were changed in another tab or program, so your change was not made.');
  }
}

/** Nothing, if there is no such file yet. */
export async function readBytes(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT') return undefined;
    const reason = code === 'EISDIR' ? 'it is a folder' : message;
    throw new InputError(`${path} cannot be read: ${reason}. Give --labels a CSV file.`, { cause });
  }
}

/** So that nobody learns only after labelling that the labels cannot be kept there. */
export async function checkWritable(path: string): Promise<void> {
  if (/\.(jsonl?|ndjson|gz|zip|xlsx)$/i.test(path))
    throw new InputError(
      `The labels are saved as CSV, so --labels cannot be ${path}. Give a .csv file.`,
    );
  let folder = dirname(resolve(path));
  while (!existsSync(folder)) folder = dirname(folder);
  await Promise.all(
    [folder, path].filter(existsSync).map((one) => access(one, constants.W_OK)),
  ).catch((cause: unknown) => {
    throw new InputError(`${path} cannot be written: permission is denied. Give another path.`, {
      cause,
    });
  });
}

const same = (a?: Buffer, b?: Buffer): boolean => (a && b ? a.equals(b) : a === b);

export class LabelsFile {
  sheet: Sheet;
  /** Rises with each change of the labels. */
  revision = 0;
  /** The last revision that another program made. */
  outsideRevision = -1;
  /** Why the file on disk cannot be read now. Nothing is saved until it can. */
  problem?: string;
  private turn: Promise<unknown> = Promise.resolve();

  /** `bytes` are what the file held when `table` was read from it. */
  constructor(
    readonly path: string,
    private readonly recordings: readonly Entry[],
    table: Table,
    private bytes: Buffer | undefined,
    private readonly encoding?: string,
  ) {
    this.sheet = sheetOf(table, recordings, path);
  }

  /** Takes in whatever another program has written. */
  refresh(): Promise<void> {
    return this.inTurn(() => this.reload());
  }

  /** When this resolves, the edit is on disk. When it rejects, nothing has changed. */
  apply(edit: Edit): Promise<void> {
    return this.inTurn(async () => {
      await this.reload();
      if (this.problem) throw new InputError(this.problem);
      const labels = applyEdit(this.sheet.labels, edit);
      if (labels) await this.save({ ...this.sheet, labels, inexact: false });
      else if (!isApplied(this.sheet.labels, edit)) throw new Conflict();
    });
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => {});
    return done;
  }

  private async reload(): Promise<void> {
    try {
      const bytes = await readBytes(this.path);
      // The labels of a file that has gone stay here, and the next edit writes them again.
      if (bytes && !same(bytes, this.bytes)) {
        const table = parseTable(bytes, this.path, this.encoding);
        this.sheet = sheetOf(table, this.recordings, this.path);
        this.outsideRevision = ++this.revision;
      }
      [this.bytes, this.problem] = [bytes, undefined];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problem = error.message;
    }
  }

  private async save(sheet: Sheet): Promise<void> {
    const { path, bytes: before } = this;
    if (before && this.sheet.inexact) {
      let copy = `${path}.original`;
      for (let number = 2; existsSync(copy); number++) copy = `${path}.original-${number}`;
      await writeFileAtomic(copy, before);
    }
    const bytes = Buffer.from(textOf(sheet, this.recordings));
    await writeFileAtomic(
      path,
      (async function* () {
        yield bytes;
        // The last chance to notice another writer.
        if (!same(await readBytes(path), before)) throw new Conflict();
      })(),
    );
    [this.sheet, this.bytes] = [sheet, bytes];
    this.revision++;
  }
}
