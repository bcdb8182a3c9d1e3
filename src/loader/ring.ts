/**
 * The memory that a loader shares with its workers: the recordings, a ring of slots that each hold one
 * batch, and each worker's scratch. A batch is asked for by writing its windows into a slot and
 * queueing that slot, so no message passes and no sample is copied between threads.
 */
import { scratchBytesFor } from '../wasm/allocate.js';
import { blockBytes, FIRST_ADDRESS } from '../wasm/workspace.js';
import type { Task } from './render.js';

export interface RingSizes {
  /** Values in the recordings. */
  samples: number;
  slots: number;
  workers: number;
  views: number;
  batchSize: number;
  /** Values in a window. */
  windowSize: number;
  /** 0 without labels. */
  classCount: number;
}

/** What a worker needs to join a ring. */
export interface RingSetup {
  sizes: RingSizes;
  memory: WebAssembly.Memory;
  control: SharedArrayBuffer;
}

// Places in `Ring.control`: two counts that only rise, a cache line apart.
export const POSTED = 0;
export const CLAIMED = 16;
const QUEUE = 32;

/** Longer than any ring, and a power of two so that the counts may wrap. */
const QUEUE_LENGTH = 1024;

// A slot's state. It starts as done.
export const DONE = 0;
export const BUSY = 1;
export const FAILED = 2;

export const controlBytes = ({ slots }: RingSizes): number => 4 * (QUEUE + QUEUE_LENGTH + slots);

/** The place in `control` of the slot with this number in the queue. */
export const queuePlace = (count: number): number => QUEUE + (count & (QUEUE_LENGTH - 1));

export const statePlace = (slot: number): number => QUEUE + QUEUE_LENGTH + slot;

export interface Slot {
  /** The task's epoch, offset and count of windows. */
  numbers: Float64Array;
  starts: Uint32Array;
  lengths: Uint32Array;
  /** The task's own, then each view's. */
  labels: Float32Array;
  /** One view after another. */
  floats: Float32Array;
}

/** Floats in each part of a slot, in the order of `Slot`. */
function slotParts({ views, batchSize, windowSize, classCount }: RingSizes): number[] {
  return [
    6,
    batchSize,
    batchSize,
    (1 + views) * batchSize * classCount,
    views * batchSize * windowSize,
  ];
}

function slotStart(sizes: RingSizes, slot: number): number {
  const bytes = slotParts(sizes).reduce((sum, count) => sum + blockBytes(count), 0);
  return FIRST_ADDRESS + blockBytes(sizes.samples) + slot * bytes;
}

/** Where a worker's scratch starts. For one past the last worker, that is the memory's size. */
export function scratchStart(sizes: RingSizes, worker: number): number {
  return (
    slotStart(sizes, sizes.slots) + worker * scratchBytesFor(sizes.batchSize * sizes.windowSize)
  );
}

/** One thread's views of a ring. */
export class Ring {
  readonly control: Int32Array;
  readonly samples: Float32Array;
  readonly slots: Slot[];

  constructor(readonly setup: RingSetup) {
    const { sizes, memory } = setup;
    this.control = new Int32Array(setup.control);
    this.samples = new Float32Array(memory.buffer, FIRST_ADDRESS, sizes.samples);
    this.slots = Array.from({ length: sizes.slots }, (_, slot) => {
      let end = slotStart(sizes, slot);
      const [numbers, starts, lengths, labels, floats] = slotParts(sizes).map(
        (count) => [(end += blockBytes(count)) - blockBytes(count), count] as const,
      );
      return {
        numbers: new Float64Array(memory.buffer, numbers[0], 3),
        starts: new Uint32Array(memory.buffer, ...starts),
        lengths: new Uint32Array(memory.buffer, ...lengths),
        labels: new Float32Array(memory.buffer, ...labels),
        floats: new Float32Array(memory.buffer, ...floats),
      };
    });
  }

  /** The task that a slot holds, as views of it. */
  taskIn(slot: number): Task {
    const { numbers, starts, lengths } = this.slots[slot];
    const [epoch, offset, count] = numbers;
    return {
      epoch,
      offset,
      starts: starts.subarray(0, count),
      lengths: lengths.subarray(0, count),
      labels: this.labelsIn(slot, -1),
    };
  }

  /** Of a view, or with -1 of the task. */
  labelsIn(slot: number, view: number): Float32Array | undefined {
    const { numbers, labels } = this.slots[slot];
    const size = numbers[2] * this.setup.sizes.classCount;
    return size > 0 ? labels.subarray((view + 1) * size, (view + 2) * size) : undefined;
  }
}

type WaitAsync = (array: Int32Array, place: number, value: number) => { value: unknown };

const { waitAsync } = (globalThis.Atomics ?? {}) as { waitAsync?: WaitAsync };

/** Some browsers can share memory and cannot wait on it without blocking. */
export const canWait = waitAsync !== undefined;

/** Sleeps, with the event loop free, while `control[place]` is `value`. */
export async function whileEqual(control: Int32Array, place: number, value: number): Promise<void> {
  while (Atomics.load(control, place) === value) await waitAsync!(control, place, value).value;
}
