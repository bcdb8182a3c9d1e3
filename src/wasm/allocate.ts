/**
 * Arrays that the kernels read and write where they lie.
 *
 * Each call makes a WebAssembly memory of its own that never grows. So no array is ever detached, and
 * the garbage collector frees the memory when the last view of it is dropped, subarrays included.
 */
import { InputError } from '../errors.js';
import { createMemory, PAGE_BYTES } from './module.js';
import { blockBytes, FIRST_ADDRESS, MOST_BYTES, Workspace } from './workspace.js';

const WORKSPACES = new WeakMap<ArrayBufferLike, Workspace>();

/** Keeps the same place in two arrays out of one cache set, whatever their length. */
const STAGGER_BYTES = 1088;

/**
 * Scratch for work on batches of `length` values: tiles and draws, and two whole batches for the
 * transforms that mix. Pages that are never touched take no real memory.
 */
export function scratchBytesFor(length: number): number {
  return 2 ** 20 + 3 * blockBytes(length);
}

export function fixedMemory(bytes: number, shared = false): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  return createMemory(shared, pages, pages);
}

/** Lets this thread work in place on arrays in `memory`, with the scratch from `start` to `end`. */
export function adopt(memory: WebAssembly.Memory, start: number, end: number): void {
  WORKSPACES.set(memory.buffer, new Workspace(memory, start, end));
}

/** The workspace of the memory that `values` lie in, if they came from `allocate`. */
export function workspaceOf(values: Float32Array): Workspace | undefined {
  return WORKSPACES.get(values.buffer);
}

/** Whether `allocate` can give these. */
export function fits(length: number, count: number): boolean {
  return FIRST_ADDRESS + count * (blockBytes(length) + STAGGER_BYTES) <= MOST_BYTES;
}

/**
 * `count` (default 1) arrays of `length` zeros, which transforms read and write with no copy. Take a
 * batch's `data` and its `out` from one call. They are valid for as long as they are referenced.
 */
export function allocate(length: number, count = 1): Float32Array[] {
  for (const [name, value, least] of [
    ['length', length, 0],
    ['count', count, 1],
  ] as const) {
    if (Number.isSafeInteger(value) && value >= least) continue;
    throw new InputError(
      `allocate: ${name} must be a whole number, ${least} or more, not ${String(value)}.`,
    );
  }
  if (!fits(length, count)) {
    throw new InputError(
      `allocate: ${count} x ${length} values do not fit in 2 GiB, the most for one call. ` +
        'Allocate batches, or use ordinary Float32Arrays.',
    );
  }
  const stride = blockBytes(length) + STAGGER_BYTES;
  const start = FIRST_ADDRESS + count * stride;
  const end = Math.min(start + scratchBytesFor(length), MOST_BYTES);
  let memory: WebAssembly.Memory;
  try {
    memory = fixedMemory(end);
  } catch (error) {
    // An engine has addresses for only so many memories. Ordinary arrays give the same results.
    if (!(error instanceof RangeError)) throw error;
    return Array.from({ length: count }, () => new Float32Array(length));
  }
  adopt(memory, start, end);
  return Array.from(
    { length: count },
    (_, index) => new Float32Array(memory.buffer, FIRST_ADDRESS + index * stride, length),
  );
}
