/** Writes a file so that a reader, a crash or a full disk finds the old one or the whole new one. */
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { mkdir, open, readdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../errors.js';

type Piece = string | Uint8Array;

/** The contents whole, or piece by piece for a file of any size. */
export type Contents = Piece | Iterable<Piece> | AsyncIterable<Piece>;

const BAD_PLACE: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is a file',
  EEXIST: 'part of its path is a file',
  ENOENT: 'its folder cannot be made',
  ENAMETOOLONG: 'the name is too long',
};
const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Files half written now, which an interrupt must not leave behind. */
const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

function onSignal(signal: NodeJS.Signals): void {
  // Another listener means that the program winds down by itself, and may finish this write.
  if (process.listenerCount(signal) > 1) return;
  removeUnfinished();
  process.off(signal, onSignal).kill(process.pid, signal);
}

function watch(path: string): () => void {
  if (unfinished.add(path).size === 1) {
    process.on('exit', removeUnfinished);
    // First in line, so that it still sees a listener that was added with `once`.
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  }
  return () => {
    unfinished.delete(path);
    if (unfinished.size > 0) return;
    process.off('exit', removeUnfinished);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
}

async function write(
  path: string,
  flags: 'w' | 'wx',
  contents: Contents,
  mode?: number,
): Promise<void> {
  const whole = typeof contents === 'string' || contents instanceof Uint8Array;
  const handle = await open(path, flags, mode);
  try {
    for await (const piece of whole ? [contents] : contents) await handle.writeFile(piece);
    if (flags === 'wx') await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Removes what killed writers left: of this target, or of any that has not been written for an hour. */
async function removeLeftovers(folder: string, stem: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const [, own, writer] = /^(\..*?)(?:\.(\d+))?\.[\da-f]{12}\.part$/.exec(name) ?? [];
    if (!own || (writer && processExists(Number(writer)))) continue;
    const { mtimeMs } = await stat(join(folder, name)).catch(() => ({ mtimeMs: NaN }));
    if (own === stem || Date.now() - mtimeMs > 3600_000)
      await rm(join(folder, name)).catch(() => {});
  }
}

/** Another user's process counts too. */
export function processExists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

async function replace(path: string, contents: Contents): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // Renaming over a pipe or /dev/stdout would replace the device itself.
  if (existing && !existing.isFile()) return write(path, 'w', contents);
  const target = existing ? await realpath(path) : path;
  await mkdir(dirname(target), { recursive: true });
  const stem = `.${basename(target).slice(0, 64)}`;
  await removeLeftovers(dirname(target), stem);
  const name = `${stem}.${process.pid}.${randomBytes(6).toString('hex')}.part`;
  const temporary = join(dirname(target), name);
  const unwatch = watch(temporary);
  try {
    await write(temporary, 'wx', contents, existing?.mode);
    await rename(temporary, target);
  } finally {
    await rm(temporary, { force: true });
    unwatch();
  }
}

/** Makes the folder if need be. On any failure, of the disk or of `contents`, nothing changes. */
export async function writeFileAtomic(path: string, contents: Contents): Promise<void> {
  try {
    await replace(path, contents);
  } catch (cause) {
    const { code = '' } = cause as NodeJS.ErrnoException;
    if (NO_ROOM.includes(code)) {
      throw new Error(`${path} was not written: there is no room left on the disk.`, { cause });
    }
    if (!(code in BAD_PLACE)) throw cause;
    throw new InputError(`${path} cannot be written: ${BAD_PLACE[code]}. Give another path.`, {
      cause,
    });
  }
}
