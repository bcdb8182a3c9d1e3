/** A pool's threads in Node. */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { ThreadSetup } from './job.js';

export { coreCount } from './cores.node.js';

export async function startThread(setup: ThreadSetup): Promise<void> {
  // The parent's flags, --input-type for one, can keep a worker from starting.
  const worker = new Worker(new URL('./thread.node.js', import.meta.url), {
    workerData: setup,
    execArgv: [],
  });
  await once(worker, 'message');
  worker.unref();
}
