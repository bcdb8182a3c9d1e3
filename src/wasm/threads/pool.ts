/**
 * Runs kernels on every core, synchronously. A kernel takes a range of items, its thread's scratch
 * memory and then its own arguments. Where the memory is not shared, the caller does all the work.
 */
import { startThread } from '#threads';
import { compileKernels, PAGE_BYTES } from '../module.js';
import * as job from './job.js';
import { isShared, withSharedMemory } from './shared-memory.js';
import { Spinner } from './spin.js';

/** More chunks than threads evens out threads that run at different speeds. */
const CHUNKS_PER_THREAD = 4;

export class ThreadPool<Kernels> {
  readonly kernels: Kernels;
  private readonly job: job.Job;
  private readonly indices: Map<string, number>;
  private readonly setup: job.ThreadSetup;
  private readonly spinner = new Spinner();
  private started = 1;
  private maySleep = true;

  constructor(binary: Uint8Array<ArrayBuffer>, memory: WebAssembly.Memory) {
    const shared = isShared(memory);
    const module = compileKernels(shared ? withSharedMemory(binary) : binary);
    const control = new (shared ? SharedArrayBuffer : ArrayBuffer)(job.CONTROL_BYTES);
    this.setup = { module, memory, control, index: 0 };
    this.job = new job.Job(this.setup);
    this.kernels = this.job.exports as Kernels;
    this.indices = new Map(Object.keys(this.job.exports).map((name, index) => [name, index]));
  }

  /** The caller's included. */
  get threads(): number {
    return this.started;
  }

  /** Starts threads until there are `threads`, or as many as the platform allows. */
  async start(threads: number): Promise<void> {
    if (!isShared(this.setup.memory)) return;
    const starting = Array.from({ length: threads - 1 }, (_, i) =>
      startThread({ ...this.setup, index: i + 1 }),
    );
    const results = await Promise.allSettled(starting);
    if (results.every(({ status }) => status === 'fulfilled')) this.started = threads;
    else this.close();
  }

  /** Ends the other threads. The pool goes on working on the caller's. */
  close(): void {
    this.started = 1;
    Atomics.store(this.job.state, job.UNCLAIMED, job.CLOSED);
    Atomics.notify(this.job.state, job.UNCLAIMED);
  }

  /** Thread n's scratch memory is the `scratchBytes` that start at `scratch + n scratchBytes`. */
  run(name: string, items: number, scratch: number, scratchBytes: number, values: number[]): void {
    const { call, state } = this.job;
    const chunks = Math.min(items, this.started * CHUNKS_PER_THREAD);
    call[job.KERNEL] = this.indices.get(name)!;
    call[job.ITEMS] = items;
    call[job.CHUNKS] = chunks;
    call[job.SCRATCH] = scratch;
    call[job.SCRATCH_BYTES] = scratchBytes;
    call[job.PAGES] = this.setup.memory.buffer.byteLength / PAGE_BYTES;
    call[job.ARGUMENT_COUNT] = values.length;
    call.set(values, job.ARGUMENTS);
    Atomics.store(state, job.UNFINISHED, chunks);
    Atomics.store(state, job.UNCLAIMED, chunks);
    Atomics.notify(state, job.UNCLAIMED);
    this.job.work();
    for (let left; (left = Atomics.load(state, job.UNFINISHED)) > 0;) {
      if (this.maySleep && !this.spinner.changed(state, job.UNFINISHED, left)) this.sleep(left);
    }
    if (Atomics.exchange(state, job.FAILED, 0)) throw new Error(`The kernel ${name} failed.`);
  }

  private sleep(unfinished: number): void {
    try {
      Atomics.wait(this.job.state, job.UNFINISHED, unfinished);
    } catch {
      this.maySleep = false; // A page's main thread may only spin.
    }
  }
}
