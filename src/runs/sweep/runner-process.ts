/** The process in which a sweep's runs train, one after another. `Runner` starts it. */
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Unavailable } from '../../backend/gpu.js';
import type { Dataset } from '../../data/dataset.js';
import type { RunConfig } from '../../train/run-config.js';
import { CHECKPOINT, trainInFolder } from '../run-folder.js';

export interface Task {
  folder: string;
  config: RunConfig;
  /** Only when it is not that of the task before. */
  dataset?: Dataset;
}

export interface Reply {
  error?: string;
  /** The error is that this machine lacks the backend. */
  unavailable?: boolean;
  warnings: string[];
}

let current: Dataset;
let stopper = new AbortController();

async function run({ folder, config, dataset }: Task): Promise<Reply> {
  current = dataset ?? current;
  const { signal } = (stopper = new AbortController());
  const checkpoint = join(folder, CHECKPOINT);
  const resume = existsSync(checkpoint);
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  try {
    await trainInFolder(current, folder, config, { resume, overwrite: !resume, signal, onWarning });
    return { warnings };
  } catch (error) {
    if (!(error instanceof Error)) return { error: String(error), warnings };
    return { error: error.message, unavailable: error.cause instanceof Unavailable, warnings };
  } finally {
    // It is three times the size of the model, and after a failure it may be the cause.
    if (!signal.aborted) await rm(checkpoint, { force: true });
  }
}

process.on('message', (message: Task | 'stop') => {
  if (message === 'stop') stopper.abort();
  else void run(message).then((reply) => process.send!(reply));
});
// A signal may go to the whole process group. The parent decides what it means, and says so.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
process.on('disconnect', () => process.exit());
