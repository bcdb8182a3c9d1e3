/**
 * The memory and threads that trees and ridge regression are fitted on. Memory is a stack: `scope`
 * frees what was allocated within it. All of it goes with the solver.
 */
import { coreCount } from '#threads';
import { classicalBinary, type ClassicalKernels } from '../wasm/generated/classical.js';
import { createMemory, decodeBinary, PAGE_BYTES } from '../wasm/module.js';
import { ThreadPool } from '../wasm/threads/pool.js';
import { canShareMemory } from '../wasm/threads/shared-memory.js';

/** Blocks start on a cache line, and have one to spare, since kernels read a little past a row. */
const LINE_BYTES = 64;
const MOST_THREADS = 16;

/** How long signals, timers and a page's input may go unheard. */
const MOST_MS_WITHOUT_YIELDING = 40;

export interface SolverOptions {
  /** Default: every core. Any number gives the same results. */
  threads?: number;
  signal?: AbortSignal;
}

export function solverThreads(wanted = coreCount()): number {
  return canShareMemory() ? Math.min(wanted, MOST_THREADS) : 1;
}

export class Solver {
  readonly kernels: ClassicalKernels;
  private readonly memory: WebAssembly.Memory;
  private readonly pool: ThreadPool<ClassicalKernels>;
  private top = LINE_BYTES;
  private yieldedAt = performance.now();

  private constructor(
    shared: boolean,
    private readonly signal?: AbortSignal,
  ) {
    this.memory = createMemory(shared);
    this.pool = new ThreadPool(decodeBinary(classicalBinary), this.memory);
    this.kernels = this.pool.kernels;
  }

  /** Gives `work` a solver, whose threads end when the work does. */
  static async use<Result>(
    { threads: wanted, signal }: SolverOptions,
    work: (solver: Solver) => Promise<Result>,
  ): Promise<Result> {
    const threads = solverThreads(wanted);
    const solver = new Solver(threads > 1, signal);
    await solver.pool.start(threads);
    try {
      return await work(solver);
    } finally {
      solver.pool.close();
    }
  }

  /** The address of `count` new zeros. */
  allocate(count: number): number {
    const pointer = this.top;
    this.top += (Math.ceil((4 * count) / LINE_BYTES) + 1) * LINE_BYTES;
    const short = this.top - this.memory.buffer.byteLength;
    if (short > 0) this.memory.grow(Math.ceil(short / PAGE_BYTES));
    this.floats(pointer, count).fill(0);
    return pointer;
  }

  store(values: ArrayLike<number>): number {
    const pointer = this.allocate(values.length);
    this.floats(pointer, values.length).set(values);
    return pointer;
  }

  /** A view, which lasts until the next allocation. */
  floats(pointer: number, count: number): Float32Array {
    return new Float32Array(this.memory.buffer, pointer, count);
  }

  async scope<Result>(work: () => Promise<Result>): Promise<Result> {
    const { top } = this;
    try {
      return await work();
    } finally {
      this.top = top;
    }
  }

  /** Runs a kernel that takes a range of items on every thread. Each gets `scratch` floats of its own. */
  run(name: 'addProducts' | 'growTrees', items: number, scratch: number, values: number[]): void {
    const { top } = this;
    const bytes = Math.ceil((4 * scratch) / LINE_BYTES) * LINE_BYTES;
    this.pool.run(name, items, this.allocate((bytes / 4) * this.pool.threads), bytes, values);
    this.top = top;
  }

  /** Between pieces of work: lets other code run now and then, and throws once the signal has stopped the run. */
  async pause(): Promise<void> {
    if (performance.now() - this.yieldedAt > MOST_MS_WITHOUT_YIELDING) {
      await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
      this.yieldedAt = performance.now();
    }
    this.signal?.throwIfAborted();
  }
}
