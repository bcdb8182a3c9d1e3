/**
 * Keeps two runs out of one folder. A run puts an empty file there whose name says which process it is,
 * and goes on only if it then finds no other of a living process. So a killed run's file blocks nothing,
 * and removing it cannot take away anyone else's.
 */
import { createHash, randomBytes } from 'node:crypto';
import {
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../errors.js';
import { processExists, writeFileAtomic } from '../io/atomic.js';

/** The machine, the process, when that started, and a random part. */
const LOCK_NAME = /^\.lock-(\w+)-(\d+)-(\d*)-\w+$/;

/** A process's number means something only within one PID namespace of one boot, and containers may share a name. */
function machineName(): string {
  try {
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8');
    return hostname() + readlinkSync('/proc/self/ns/pid') + boot;
  } catch {
    return hostname();
  }
}

const MACHINE = createHash('sha256').update(machineName()).digest('hex').slice(0, 8);

/** A process on another machine cannot be asked after, so a run touches its file to show that it lives. */
const TOUCH_SECONDS = 5;
const STALE_SECONDS = 60;

/** Two runs that start at once both step back, and try again after a random wait. */
const ATTEMPTS = 4;
const MOST_WAIT_MS = 50;

/** Linux says when a process started, which tells it from a later one with its number. */
function statusOf(pid: number): { ended: boolean; started: string } | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return { ended: fields[0] === 'Z', started: fields[19] };
  } catch {
    return undefined;
  }
}

function isRunning(pid: number, started: string): boolean {
  const status = statusOf(pid);
  return status ? !status.ended && status.started === started : processExists(pid);
}

/** What a run's folder holds, if it exists yet. */
export function namesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  if (statSync(folder).isDirectory()) return readdirSync(folder);
  throw new InputError(`${folder} is a file. Give --out a folder.`);
}

/** The locks in a folder. `holder` describes the run that holds one, unless it is stale. */
function locksIn(folder: string): { path: string; holder?: string }[] {
  return namesIn(folder).flatMap((name) => {
    const [, machine, pid, started] = LOCK_NAME.exec(name) ?? [];
    if (!machine) return [];
    const path = join(folder, name);
    if (machine === MACHINE)
      return { path, holder: isRunning(Number(pid), started) ? `process ${pid}` : undefined };
    const touched = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const holder = `on another machine or in another container, or one killed there in the last ${STALE_SECONDS} s`;
    return { path, holder: Date.now() - touched < 1000 * STALE_SECONDS ? holder : undefined };
  });
}

function inUse(folder: string, holder: string): InputError {
  return new InputError(
    `${folder} is in use by another run (${holder}). Wait for it to end, or give another --out.`,
  );
}

/** For refusing early, before the data is read. Only `withLock` makes sure. */
export function checkNotInUse(folder: string): void {
  const holder = locksIn(folder).find((lock) => lock.holder)?.holder;
  if (holder) throw inUse(folder, holder);
}

async function acquire(folder: string, own: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    checkNotInUse(folder);
    await writeFileAtomic(own, '').catch((error: Error) => {
      error.message = error.message.replace(own, () => folder);
      throw error;
    });
    const others = locksIn(folder).filter(({ path }) => path !== own);
    const holder = others.find((lock) => lock.holder)?.holder;
    if (!holder) return others.forEach(({ path }) => rmSync(path, { force: true }));
    rmSync(own);
    if (attempt === ATTEMPTS) throw inUse(folder, holder);
    await sleep(Math.random() * MOST_WAIT_MS);
  }
}

/** The folder and those around it that do not exist yet, innermost first. */
function missingFolders(folder: string): string[] {
  return existsSync(folder) || dirname(folder) === folder
    ? []
    : [folder, ...missingFolders(dirname(folder))];
}

/** Does the work with the folder to itself. Work that writes nothing leaves no new folder behind. */
export async function withLock<Result>(
  folder: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const made = missingFolders(resolve(folder));
  const { pid } = process;
  const id = [MACHINE, pid, statusOf(pid)?.started, randomBytes(4).toString('hex')].join('-');
  const own = join(folder, `.lock-${id}`);
  await acquire(folder, own);
  const touch = (): void => void utimes(own, new Date(), new Date()).catch(() => {});
  const timer = setInterval(touch, 1000 * TOUCH_SECONDS).unref();
  try {
    return await work();
  } finally {
    clearInterval(timer);
    try {
      rmSync(own);
      for (const path of made) rmdirSync(path);
    } catch {
      // A folder that holds anything stays.
    }
  }
}
