/** Starts a loader's worker in Node. */
import { Worker } from 'node:worker_threads';
import { endpointOf } from './endpoint.node.js';
import type { StartThread } from './thread.js';

export const startThread: StartThread = (onDeath) => {
  // A worker inherits Node's flags, and with this one it refuses to load a file.
  const evaluated = process.execArgv.some((flag) => flag.startsWith('--input-type'));
  const worker = new Worker(
    new URL('./worker.node.js', import.meta.url),
    evaluated ? { execArgv: [] } : {},
  );
  worker.on('error', onDeath);
  worker.on('exit', (code) => onDeath(new Error(`it exited with code ${code}`)));
  return {
    endpoint: endpointOf(worker),
    hold: (alive) => (alive ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
};
