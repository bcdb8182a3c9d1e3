/**
 * The signal kernels on one memory, and the scratch part of that memory.
 *
 * Scratch is a stack: whatever a piece of work reserves is freed when it returns. Each thread has a
 * workspace of its own, which grows and so holds nothing that callers see. Arrays that callers hold
 * lie in memories of a fixed size, from allocate.ts, each with a workspace beside the arrays.
 */
import { InputError } from '../errors.js';
import { signalBinary, type SignalKernels } from './generated/signal.js';
import {
  compileKernels,
  createMemory,
  decodeBinary,
  instantiateKernels,
  PAGE_BYTES,
} from './module.js';
import { NORMAL_TABLE_BYTES, normalTable } from './normal-table.js';
import { isShared, withSharedMemory } from './threads/shared-memory.js';

const LINE_BYTES = 64;

/** Addresses stay positive as 32-bit integers. */
export const MOST_BYTES = 2 ** 31 - PAGE_BYTES;

/** Blocks start on a cache line and have one to spare, because kernels may read a little too far. */
export function blockBytes(count: number): number {
  return (Math.ceil((4 * count) / LINE_BYTES) + 1) * LINE_BYTES;
}

/** Where a memory's first block may start. The kernels expect their table at address 0. */
export const FIRST_ADDRESS = NORMAL_TABLE_BYTES;

/** A workspace of a fixed size is full. The work can start again in the thread's own. */
export class OutOfRoom extends Error {}

const modules = new Map<boolean, WebAssembly.Module>();
let table: Float32Array | undefined;

function kernelsOn(memory: WebAssembly.Memory): SignalKernels {
  const shared = isShared(memory);
  if (!modules.has(shared)) {
    const binary = decodeBinary(signalBinary);
    modules.set(shared, compileKernels(shared ? withSharedMemory(binary) : binary));
  }
  // Threads that share a memory all write the same values.
  new Float32Array(memory.buffer).set((table ??= normalTable()));
  return instantiateKernels(modules.get(shared)!, memory);
}

export class Workspace {
  readonly kernels: SignalKernels;
  private floats: Float32Array;

  /** Scratch runs from `top` to `end`. With no end, the memory grows. */
  constructor(
    private readonly memory: WebAssembly.Memory,
    private top = FIRST_ADDRESS,
    private readonly end?: number,
  ) {
    this.kernels = kernelsOn(memory);
    this.floats = new Float32Array(memory.buffer);
  }

  /** The address of room for `count` floats, which hold whatever was there before. */
  reserve(count: number): number {
    const address = this.top;
    const end = address + blockBytes(count);
    if (!(end <= (this.end ?? this.floats.byteLength))) this.growTo(end);
    this.top = end;
    return address;
  }

  private growTo(end: number): void {
    if (this.end !== undefined) throw new OutOfRoom();
    if (!(end <= MOST_BYTES)) {
      throw new InputError(
        `This call needs ${(end / 2 ** 30).toFixed(1)} GiB of working memory, and 2 is the most. ` +
          'Give it a shape with fewer or shorter windows.',
      );
    }
    this.memory.grow(Math.ceil((end - this.floats.byteLength) / PAGE_BYTES));
    this.floats = new Float32Array(this.memory.buffer);
  }

  /** Where the kernels find `values`, if they lie in this memory. */
  addressOf(values: Float32Array): number | undefined {
    return values.buffer === this.floats.buffer ? values.byteOffset : undefined;
  }

  /** Reserves room for `values` and copies them there. */
  store(values: ArrayLike<number>): number {
    const address = this.reserve(values.length);
    this.write(address, values);
    return address;
  }

  zeros(count: number): number {
    const address = this.reserve(count);
    this.view(address, count).fill(0);
    return address;
  }

  read(address: number): number {
    return this.floats[address >> 2];
  }

  write(address: number, values: ArrayLike<number>): void {
    this.floats.set(values, address >> 2);
  }

  /** Valid until the next `reserve`. */
  view(address: number, count: number): Float32Array {
    return this.floats.subarray(address >> 2, (address >> 2) + count);
  }

  /** Valid until the next `reserve`. */
  integers(address: number, count: number): Int32Array {
    return new Int32Array(this.floats.buffer, address, count);
  }

  /** Runs `work` and frees what it reserved. Calls may nest. */
  scoped<Result>(work: () => Result): Result {
    const top = this.top;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }
}

let own: Workspace | undefined;

/** This thread's own, loaded on first use. */
export function workspace(): Workspace {
  return (own ??= new Workspace(createMemory()));
}
