/** The calling thread's side of a ring: it hands out slots and queues them for the workers. */
import { fixedMemory } from '../wasm/allocate.js';
import { canShareMemory } from '../wasm/threads/shared-memory.js';
import { MOST_BYTES } from '../wasm/workspace.js';
import * as ring from './ring.js';

/** Larger recordings are not copied: the calling thread gathers from them, and sends each batch. */
const MOST_SHARED_BYTES = 2 ** 30;

/** Values compared, to see whether the recordings have been written over. */
const PROBES = 256;

export class RingOwner extends ring.Ring {
  private readonly free: number[];
  private copied = false;

  /** The garbage collector does not count shared memory. This is never touched, and stands in for it. */
  readonly ballast: ArrayBuffer;

  /** Nothing where memory cannot be shared, or not this much. */
  static create(sizes: ring.RingSizes): RingOwner | undefined {
    const bytes = ring.scratchStart(sizes, sizes.workers);
    const fits = bytes <= MOST_BYTES && 4 * sizes.samples <= MOST_SHARED_BYTES;
    if (!(fits && canShareMemory() && ring.canWait)) return undefined;
    try {
      const control = new SharedArrayBuffer(ring.controlBytes(sizes));
      return new RingOwner({ sizes, memory: fixedMemory(bytes, true), control });
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private constructor(setup: ring.RingSetup) {
    super(setup);
    this.free = [...this.slots.keys()];
    this.ballast = new ArrayBuffer(this.samples.byteLength);
  }

  /** Copies the recordings in, unless they seem to be there already. */
  share(samples: Float32Array, width: number): void {
    // One value more than whole rows, so that the probes pass through every channel.
    const step = Math.floor(samples.length / width / PROBES) * width + 1;
    for (let i = 0; this.copied && i < samples.length; i += step) {
      this.copied = Object.is(samples[i], this.samples[i]);
    }
    if (!this.copied) this.samples.set(samples);
    this.copied = true;
  }

  /** A slot that no one holds and no worker is writing, the most recently used first. */
  acquire(): number | undefined {
    for (let i = this.free.length - 1; i >= 0; i--) {
      if (this.stateOf(this.free[i]) !== ring.BUSY) return this.free.splice(i, 1)[0];
    }
    return undefined;
  }

  /** A worker may still be busy with it. */
  release(slot: number): void {
    this.free.push(slot);
  }

  post(slot: number): void {
    const { control } = this;
    Atomics.store(control, ring.statePlace(slot), ring.BUSY);
    Atomics.store(control, ring.queuePlace(control[ring.POSTED]), slot);
    Atomics.add(control, ring.POSTED, 1);
    Atomics.notify(control, ring.POSTED, 1);
  }

  stateOf(slot: number): number {
    return Atomics.load(this.control, ring.statePlace(slot));
  }

  finished(slot: number): Promise<void> {
    return ring.whileEqual(this.control, ring.statePlace(slot), ring.BUSY);
  }
}
