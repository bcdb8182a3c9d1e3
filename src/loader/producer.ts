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
    const { pool, source, samplesAt, reach } = this;
    const task = this.taskOf(indices, epoch, offset);
    const Memory = pool && canShare() ? SharedArrayBuffer : ArrayBuffer;
    const floats = this.free.pop() ?? new Float32Array(new Memory(this.bufferBytes));
    if (!pool)
      return {
        floats,
        labels: render(this.setting, this.settings.plans, source.samples, task, floats),
      };

    const width = source.channels.length;
    const { starts, lengths } = task;
    for (let i = 0; i < starts.length; i++) {
      const from = starts[i] * width;
      floats.set(
        source.samples.subarray(from, from + lengths[i] * width),
        samplesAt + i * reach * width,
      );
      starts[i] = i * reach;
    }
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
