/** Trains on the labels as they are now, one run at a time, each in a new folder. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../errors.js';
import { classesOf } from '../intervals.js';
import type { Project } from '../project.js';
import type { Training } from '../protocol.js';
import type { TrainingTask } from './train-worker.js';

export class Trainer {
  training: Training = { state: 'idle' };
  private worker?: Worker;

  constructor(
    private readonly project: Project,
    private readonly out: string,
    private readonly seed: number,
  ) {}

  start(): void {
    if (this.training.state === 'running') return;
    const { catalogue, file, read } = this.project;
    const { labels } = file.sheet;
    if (classesOf(labels).length < 2) throw new InputError('Label at least two classes first.');
    let folder: string;
    for (let number = 1; existsSync((folder = join(this.out, `label-${number}`)));) number++;
    const workerData: TrainingTask = { catalogue, labels, read, folder, seed: this.seed };
    const worker = new Worker(new URL('./train-worker.js', import.meta.url), { workerData });
    [this.worker, this.training] = [worker, { state: 'running', share: 0 }];
    worker.on('error', ({ message }) => (this.training = { state: 'failed', error: message }));
    worker.on('message', (training: Training) => {
      this.training = training;
      // The backend's own threads would keep it alive.
      if (training.state === 'done') void worker.terminate();
    });
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }
}
