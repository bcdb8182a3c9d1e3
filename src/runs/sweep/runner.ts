/**
 * Runs train in processes of their own. They then use a core each with no waiting on one another, one
 * that runs out of memory takes no other with it, and the parent stays free to answer a queue.
 */
import { fork, type ChildProcess } from 'node:child_process';
import { availableParallelism, totalmem } from 'node:os';
import type { Dataset } from '../../data/dataset.js';
import type { RunConfig } from '../../train/run-config.js';
import type { Reply, Task } from './runner-process.js';

/** What to allow for one run, with its copy of the data. */
const BYTES_FOR_A_RUN = 2 ** 30;

/** Flags that bear on speed or memory. Others, such as --eval and --inspect, are the parent's alone. */
const INHERITED_FLAG = /^--(experimental-wasm|max-old-space)/;

/** A run for each core, as far as the memory goes. */
export function defaultJobs(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / BYTES_FOR_A_RUN)));
}

interface Runner {
  child: ChildProcess;
  dataset?: Dataset;
}

function startRunner(): Runner {
  const child = fork(new URL('./runner-process.js', import.meta.url), {
    execArgv: process.execArgv.filter((flag) => INHERITED_FLAG.test(flag)),
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  // A message to a process that has died fails. Its exit tells the rest.
  return { child: child.on('error', () => {}) };
}

export class Runners {
  private readonly idle: Runner[] = [];
  private readonly threads: number;

  /** `jobs` is how many runs will be under way at once. They share the cores. */
  constructor(jobs: number) {
    this.threads = Math.max(1, Math.floor(availableParallelism() / jobs));
  }

  /** Leaves a finished run in the folder, or says why not. A signal stops it at a checkpoint. */
  async run(
    dataset: Dataset,
    folder: string,
    config: RunConfig,
    signal?: AbortSignal,
  ): Promise<Reply> {
    if (signal?.aborted) return { error: 'It was stopped.', warnings: [] };
    let runner = this.idle.pop();
    if (!runner?.child.connected) runner = startRunner();
    const { child } = runner;
    const task: Task = {
      folder,
      config: { threads: this.threads, workers: 0, ...config },
      dataset: runner.dataset === dataset ? undefined : dataset,
    };
    runner.dataset = dataset;

    const stop = (): void => void child.send('stop');
    signal?.addEventListener('abort', stop);
    const reply = await new Promise<Reply>((resolve) => {
      child.once('message', resolve).once('close', (status, killer) => {
        const cause = killer ?? `status ${status}`;
        const error = `Its process ended with ${cause}. If memory ran out, give fewer --jobs.`;
        resolve({ error, warnings: [] });
      });
      child.send(task);
    });
    signal?.removeEventListener('abort', stop);
    child.removeAllListeners('close');
    // What failed may have left its memory in any state, so the next run starts afresh.
    if (reply.error === undefined) this.idle.push(runner);
    else if (child.connected) child.disconnect();
    return reply;
  }

  /** Once no run is under way. */
  close(): void {
    for (const { child } of this.idle.splice(0)) if (child.connected) child.disconnect();
  }
}
