/**
 * The job that the threads of a pool share: one kernel call, cut into chunks that any thread may
 * claim. The caller claims chunks too, so a thread that is asleep or has lost its core delays nothing
 * but the chunk that it holds.
 */
import { instantiateKernels, PAGE_BYTES } from '../module.js';
import { Spinner } from './spin.js';

// Slots of `Job.state`, a cache line apart.
export const UNCLAIMED = 0;
export const UNFINISHED = 16;
export const FAILED = 32;

/** In `UNCLAIMED`: the pool is closing. */
export const CLOSED = -1;

// Slots of `Job.call`. The kernel's own arguments come last.
export const KERNEL = 0;
export const ITEMS = 1;
export const CHUNKS = 2;
export const SCRATCH = 3;
export const SCRATCH_BYTES = 4;
export const PAGES = 5;
export const ARGUMENT_COUNT = 6;
export const ARGUMENTS = 7;

/** What a thread is given when it starts. */
export interface ThreadSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  control: ArrayBufferLike;
  index: number;
}

export const CONTROL_BYTES = 512;

type Kernel = (...values: number[]) => void;

export class Job {
  readonly state: Int32Array;
  readonly call: Float64Array;
  readonly exports: Record<string, Kernel>;
  private readonly kernels: Kernel[];
  private pages = 0;

  constructor(private readonly setup: ThreadSetup) {
    this.state = new Int32Array(setup.control, 0, 64);
    this.call = new Float64Array(setup.control, 256);
    this.exports = instantiateKernels(setup.module, setup.memory);
    this.kernels = Object.values(this.exports);
  }

  /** Runs chunks until none is left to claim. */
  work(): void {
    const { state } = this;
    for (let left; (left = Atomics.load(state, UNCLAIMED)) > 0;) {
      if (Atomics.compareExchange(state, UNCLAIMED, left, left - 1) !== left) continue;
      try {
        this.runChunk(left);
      } catch {
        Atomics.store(state, FAILED, 1);
      }
      if (Atomics.sub(state, UNFINISHED, 1) === 1) Atomics.notify(state, UNFINISHED);
    }
  }

  /** `call` is read only after a claim, when it cannot change. */
  private runChunk(left: number): void {
    const { call, setup } = this;
    if (call[PAGES] > this.pages) {
      // An engine may tell other threads late that the memory has grown. This makes it catch up.
      if (setup.index > 0) setup.memory.grow(0);
      this.pages = setup.memory.buffer.byteLength / PAGE_BYTES;
    }
    const edge = (chunk: number): number => Math.floor((call[ITEMS] * chunk) / call[CHUNKS]);
    const chunk = call[CHUNKS] - left;
    const values = [
      edge(chunk),
      edge(chunk + 1),
      call[SCRATCH] + setup.index * call[SCRATCH_BYTES],
    ];
    for (let i = 0; i < call[ARGUMENT_COUNT]; i++) values.push(call[ARGUMENTS + i]);
    this.kernels[call[KERNEL]](...values);
  }
}

/** The life of a pool's thread. Returns when the pool closes. */
export function serve(setup: ThreadSetup, announce: () => void): void {
  const job = new Job(setup);
  const spinner = new Spinner();
  announce();
  for (;;) {
    const unclaimed = Atomics.load(job.state, UNCLAIMED);
    if (unclaimed === CLOSED) return;
    if (unclaimed > 0) job.work();
    else if (!spinner.changed(job.state, UNCLAIMED, 0)) Atomics.wait(job.state, UNCLAIMED, 0);
  }
}
