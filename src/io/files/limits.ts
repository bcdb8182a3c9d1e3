/** The sizes beyond which input is refused. Each is far above any real recording. */
import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { InputError } from '../../errors.js';

const MIB = 2 ** 20;

/** A case of a `.ts` file is one line, and the archive's longest are about 1 MB. */
export const MAX_LINE_BYTES = 8 * MIB;
/** Full-body suits write a few hundred. */
export const MAX_COLUMNS = 4096;
export const MAX_FILES = 200_000;
/** A month of nine channels at 100 Hz is about 25 GiB of text. */
const MAX_UNPACKED_BYTES = 64 * 1024 * MIB;
/** Sensor text packs 3 to 20 times, and a device lying still about 100; deflate stops near 1,000. */
const MAX_PACKING_RATIO = 200;
/** Below this, any ratio is harmless. */
const RATIO_APPLIES_FROM = 64 * MIB;
/** For `.mat`, `.npy` and a zip inside a zip, which are held whole while they are read. */
export const MAX_WHOLE_BYTES = 1024 * MIB;
/** Parsed JSON takes several times the size of its text. */
export const MAX_JSON_BYTES = 64 * MIB;
/** Objects and arrays: each costs some hundreds of bytes however little it holds. */
export const MAX_JSON_ITEMS = 1_000_000;
/** Manifests and files of intervals. */
export const MAX_LIST_BYTES = 32 * MIB;

export function sizeText(bytes: number): string {
  return `${Math.round(bytes / MIB).toLocaleString('en')} MiB`;
}

/** The cap of `ulimit -d` or `ulimit -v` on Linux, which Node does not count as a constraint. */
function processCap(): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'latin1');
    const caps = limits.matchAll(/^Max (?:data size|address space) +(\d+)/gm);
    return Math.min(...Array.from(caps, ([, bytes]) => Number(bytes)));
  } catch {
    return Infinity;
  }
}

const MEMORY_BYTES = Math.min(totalmem(), process.constrainedMemory() || Infinity, processCap());

/** What recordings may take in memory, leaving room for the copy that windowing makes. */
export function memoryAllowance(): number {
  return Math.min(8192 * MIB, 0.35 * MEMORY_BYTES);
}

/** The most of a file that is read whole: its pieces and the whole are in memory together. */
export function wholeAllowance(limit = MAX_WHOLE_BYTES): number {
  return Math.min(limit, memoryAllowance() / 2);
}

export function mostUnpacked(packed: number): number {
  return Math.min(MAX_UNPACKED_BYTES, Math.max(RATIO_APPLIES_FROM, MAX_PACKING_RATIO * packed));
}

export function checkUnpacked(file: string, packed: number, unpacked: number): void {
  const most = mostUnpacked(packed);
  if (unpacked <= most) return;
  throw new InputError(
    `${file} unpacks to more than ${sizeText(most)}. The limit is ${MAX_PACKING_RATIO} times the ` +
      `packed size, and ${sizeText(MAX_UNPACKED_BYTES)} in all. If it is a recording, unpack it first.`,
  );
}

export function lineTooLong(file: string, line: number): InputError {
  return new InputError(
    `${file}, line ${line}: longer than the limit of ${sizeText(MAX_LINE_BYTES)}. ` +
      'A table has one sample on each line.',
  );
}

export function tooManyColumns(file: string, line: number): InputError {
  return new InputError(`${file}, line ${line}: more than the limit of ${MAX_COLUMNS} columns.`);
}
