/**
 * The signal kernels and their memory, one for each thread, loaded on first use.
 *
 * Memory is a stack: whatever a piece of work reserves is freed when it returns. Callers never see
 * it, only copies, so nothing they hold is lost when it grows.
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
import { normalTable } from './normal-table.js';

/** Blocks start on a cache line and have one to spare, because kernels may read a little too far. */
const LINE_BYTES = 64;

/** Addresses stay positive as 32-bit integers. */
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;

export class Workspace {
  readonly kernels: SignalKernels;
  private readonly memory = createMemory();
  private floats = new Float32Array(this.memory.buffer);
  private top = 0;

  constructor() {
    this.kernels = instantiateKernels(compileKernels(decodeBinary(signalBinary)), this.memory);
    this.store(normalTable());
  }

  /** The address of room for `count` floats, which hold whatever was there before. */
  reserve(count: number): number {
    const address = this.top;
    const end = address + (Math.ceil((4 * count) / LINE_BYTES) + 1) * LINE_BYTES;
    if (!(end <= MOST_BYTES)) {
      throw new InputError(
        `This call needs ${(end / 2 ** 30).toFixed(1)} GiB of working memory, and 2 is the most. ` +
          'Give it a shape with fewer or shorter windows.',
      );
    }
    if (end > this.floats.byteLength) {
      this.memory.grow(Math.ceil((end - this.floats.byteLength) / PAGE_BYTES));
      this.floats = new Float32Array(this.memory.buffer);
    }
    this.top = end;
    return address;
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

let shared: Workspace | undefined;

export function workspace(): Workspace {
  return (shared ??= new Workspace());
}
