/**
 * Turns a list of windows into a buffer of views, in one of three ways that give the same bytes. With
 * no workers, this thread writes into allocated memory. With them, they gather from a shared copy of
 * the recordings into a ring. Where memory cannot be shared, this thread gathers and sends a message.
 */
import type { WindowSource } from '../signal/windows.js';
import { allocate, fits } from '../wasm/allocate.js';
import type { LoaderSettings } from './options.js';
import { WorkerPool } from './pool.js';
import { render, type Setting, type Task } from './render.js';
import { BUSY, FAILED } from './ring.js';
import { RingOwner } from './ring-owner.js';

export interface Produced {
  /** Starts with one view after another. */
  floats: Float32Array;
  labels: (Float32Array | undefined)[];
}

/** Which batch is wanted. */
export interface Order {
  indices: Uint32Array;
  epoch: number;
  /** The place of its first window in the epoch. */
  offset: number;
}

/** A batch that is under way. */
export interface Job {
  readonly indices: Uint32Array;
  /** The slot of the ring that it is in. */
  readonly slot?: number;
  /** If it has to wait, it waits for the job `also` too, so that one waking serves several batches. */
  take(also?: Job): Promise<Produced>;
  /** Frees its buffer, whether it was taken or not. */
  release(): void;
}

/** A batch up to this size takes so little time that waking a thread for each one would show. */
const SMALL_BATCH_VALUES = 2 ** 19;

/** Loops over one loader that the ring has slots for. Any more are served by messages. */
const LOOPS = 3;

export class Producer {
  /** Batches to have under way, beside the one in use. */
  readonly ahead: number;
  private readonly setting: Setting;
  private readonly pool: WorkerPool | undefined;
  private ring: RingOwner | undefined;
  /** Rows from a window's start that a transform may read. */
  private readonly reach: number;
  /** Values in all the views of a batch. */
  private readonly values: number;
  private readonly free: Float32Array[] = [];

  constructor(
    private readonly source: WindowSource,
    private readonly settings: LoaderSettings,
    private readonly batchSize: number,
  ) {
    const { channels, rateHz, length: time } = source;
    const { seed, scaling, transforms, views, workers, modules, classCount } = settings;
    const windowSize = time * channels.length;
    this.setting = { channels, rateHz, time, seed, scaling };
    this.reach = Math.ceil((time - 1) * Math.max(...transforms.map(({ reach }) => reach))) + 1;
    this.values = views.length * batchSize * windowSize;
    this.ahead = workers * (this.values <= SMALL_BATCH_VALUES ? 4 : 2);
    if (workers === 0) return;
    const counts = {
      samples: source.samples.length,
      slots: LOOPS * (this.ahead + 1),
      views: views.length,
    };
    this.ring = RingOwner.create({ ...counts, workers, batchSize, windowSize, classCount });
    this.pool = new WorkerPool(workers, {
      setting: this.setting,
      views: views.map((view) => view.toJSON()),
      modules,
      ring: this.ring?.setup,
    });
  }

  /** Call before each loop. */
  begin(): void {
    this.ring?.share(this.source.samples, this.source.channels.length);
  }

  start(order: Order): Job {
    const { pool, ring } = this;
    if (!pool) return this.here(order);
    const slot = ring?.acquire();
    return ring && slot !== undefined
      ? this.inRing(pool, ring, slot, order)
      : this.byMessage(pool, order);
  }

  stop(reason: Error): void {
    this.pool?.stop(reason);
    this.ring = undefined;
    this.free.length = 0;
  }

  private here(order: Order): Job {
    const { values, setting, settings, source } = this;
    const floats =
      this.free.pop() ?? (fits(values, 1) ? allocate(values)[0] : new Float32Array(values));
    const labels = render(setting, settings.transforms, source.samples, this.taskOf(order), floats);
    return {
      indices: order.indices,
      take: () => Promise.resolve({ floats, labels }),
      release: () => this.keep(floats),
    };
  }

  private inRing(pool: WorkerPool, ring: RingOwner, slot: number, order: Order): Job {
    const { numbers, floats } = ring.slots[slot];
    numbers.set([order.epoch, order.offset, order.indices.length]);
    this.describe(order.indices, ring.taskIn(slot));
    ring.post(slot);
    return {
      indices: order.indices,
      slot,
      take: async (also) => {
        if (ring.stateOf(slot) === BUSY) {
          await pool.watch(ring.finished(also?.slot ?? slot).then(() => ring.finished(slot)));
        }
        if (ring.stateOf(slot) === FAILED) return this.byMessage(pool, order).take();
        return {
          floats,
          labels: this.settings.views.map((_, view) => ring.labelsIn(slot, view)?.slice()),
        };
      },
      release: () => ring.release(slot),
    };
  }

  /** The windows are gathered into the buffer that their views come back in. */
  private byMessage(pool: WorkerPool, order: Order): Job {
    const { samples, channels } = this.source;
    const size = this.reach * channels.length;
    const task = this.taskOf(order);
    const sent = this.free.pop() ?? new Float32Array(this.values + this.batchSize * size);
    task.lengths.forEach((rows, i) => {
      const from = task.starts[i] * channels.length;
      sent.set(samples.subarray(from, from + rows * channels.length), this.values + i * size);
      task.starts[i] = i * this.reach;
    });
    const produced = pool
      .render(sent.buffer as ArrayBuffer, this.values, task)
      .then(({ buffer, labels }) => ({ floats: new Float32Array(buffer), labels }));
    // A failure is reported when its turn comes, and not at all if the loop has been left by then.
    const settled = produced.catch(() => undefined);
    return {
      indices: order.indices,
      take: () => produced,
      release: () => void settled.then((done) => done && this.keep(done.floats)),
    };
  }

  private keep(floats: Float32Array): void {
    if (this.free.length <= this.ahead) this.free.push(floats);
  }

  private taskOf({ indices, epoch, offset }: Order): Task {
    const { labels, classCount } = this.settings;
    const [starts, lengths] = [new Uint32Array(indices.length), new Uint32Array(indices.length)];
    const weights = labels && new Float32Array(indices.length * classCount);
    return this.describe(indices, { epoch, offset, starts, lengths, labels: weights });
  }

  /** Writes where the windows lie, and their labels, into `task`. */
  private describe(indices: Uint32Array, task: Task): Task {
    const { starts, limits, length } = this.source;
    const { labels, classCount } = this.settings;
    const { reach } = this;
    task.labels?.fill(0);
    for (let i = 0; i < indices.length; i++) {
      const window = indices[i];
      const start = starts[window];
      task.starts[i] = start;
      task.lengths[i] =
        limits && reach > length
          ? Math.min(Math.max(limits[window] - start, length), reach)
          : length;
      if (labels && labels[window] >= 0) task.labels![i * classCount + labels[window]] = 1;
    }
    return task;
  }
}
