/**
 * Turns a list of windows into a buffer of views, here or on a worker.
 *
 * A worker gets only the batch's own windows, gathered into the buffer that its views come back in.
 * So the data set is never copied, and workers start as quickly for a large one as for a small one.
 */
import type { WindowSource } from '../signal/windows.js';
import type { LoaderSettings } from './options.js';
import { WorkerPool } from './pool.js';
import { render, type Setting, type Task } from './render.js';

export interface Produced {
  /** Starts with one view after another. */
  floats: Float32Array;
  labels: (Float32Array | undefined)[];
}

/** Browsers allow shared memory only on pages that are cross-origin isolated. */
const canShare = (): boolean =>
  typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;

/**
 * Engines copy into shared memory a word at a time, which is slow from rows that are not in cache.
 * Going through a small private buffer takes a quarter off the gathering from a large data set.
 */
const STAGED_WINDOWS = 16;

export class Producer {
  /** Batches to have under way: each worker has one in hand and one waiting. */
  readonly ahead: number;
  private readonly setting: Setting;
  private readonly pool: WorkerPool | undefined;
  /** Rows from a window's start that a transform may read. */
  private readonly reach: number;
  private readonly samplesAt: number;
  private readonly bufferBytes: number;
  private readonly free: Float32Array[] = [];
  private staged: Float32Array | undefined;

  constructor(
    private readonly source: WindowSource,
    private readonly settings: LoaderSettings,
    batchSize: number,
  ) {
    const { channels, rateHz, length: time } = source;
    const { seed, scaling, plans, views, workers, modules } = settings;
    this.setting = { channels, rateHz, time, seed, scaling };
    this.ahead = 2 * workers;
    this.reach = Math.ceil((time - 1) * Math.max(...plans.map(({ reach }) => reach))) + 1;
    this.samplesAt = views.length * batchSize * time * channels.length;
    const gathered = workers > 0 ? batchSize * this.reach * channels.length : 0;
    this.bufferBytes = 4 * (this.samplesAt + gathered);
    if (workers > 0)
      this.pool = new WorkerPool(
        workers,
        this.setting,
        views.map((view) => view.toJSON()),
        modules,
      );
  }

  /** Pass the result to `release` when done with it. */
  async produce(indices: Uint32Array, epoch: number, offset: number): Promise<Produced> {
    const { pool, source, samplesAt } = this;
    const task = this.taskOf(indices, epoch, offset);
    const Memory = pool && canShare() ? SharedArrayBuffer : ArrayBuffer;
    const floats = this.free.pop() ?? new Float32Array(new Memory(this.bufferBytes));
    if (!pool)
      return {
        floats,
        labels: render(this.setting, this.settings.plans, source.samples, task, floats),
      };

    this.gather(task, floats);
    const { buffer, labels } = await pool.render(floats.buffer, samplesAt, task);
    return { floats: buffer ? new Float32Array(buffer) : floats, labels };
  }

  release({ floats }: Produced): void {
    if (this.free.length <= this.ahead) this.free.push(floats);
  }

  stop(reason: Error): void {
    this.pool?.stop(reason);
    this.free.length = 0;
  }

  /** Copies the task's windows into `floats`, and points the task at the copies. */
  private gather({ starts, lengths }: Task, floats: Float32Array): void {
    const { samples, channels } = this.source;
    const size = this.reach * channels.length;
    const staged = (this.staged ??= new Float32Array(STAGED_WINDOWS * size));
    for (let first = 0; first < starts.length; first += STAGED_WINDOWS) {
      const count = Math.min(STAGED_WINDOWS, starts.length - first);
      for (let i = first; i < first + count; i++) {
        const from = starts[i] * channels.length;
        staged.set(samples.subarray(from, from + lengths[i] * channels.length), (i - first) * size);
        starts[i] = i * this.reach;
      }
      floats.set(staged.subarray(0, count * size), this.samplesAt + first * size);
    }
  }

  private taskOf(indices: Uint32Array, epoch: number, offset: number): Task {
    const { starts, limits, length } = this.source;
    const { labels, classCount } = this.settings;
    const task = {
      epoch,
      offset,
      starts: new Uint32Array(indices.length),
      lengths: new Uint32Array(indices.length),
      labels: labels && new Float32Array(indices.length * classCount),
    };
    for (let i = 0; i < indices.length; i++) {
      const window = indices[i];
      task.starts[i] = starts[window];
      task.lengths[i] = Math.min(
        Math.max((limits?.[window] ?? 0) - starts[window], length),
        this.reach,
      );
      if (labels && labels[window] >= 0) task.labels![i * classCount + labels[window]] = 1;
    }
    return task;
  }
}
