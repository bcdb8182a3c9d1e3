/** A pool's threads in a page or a worker. */
import type { ThreadSetup } from './job.js';

export function coreCount(): number {
  return navigator.hardwareConcurrency;
}

export function startThread(setup: ThreadSetup): Promise<void> {
  return new Promise((resolve, reject) => {
    const worker = new Worker(new URL('./thread.browser.js', import.meta.url), { type: 'module' });
    worker.onmessage = () => resolve();
    worker.onerror = () => reject(new Error('A thread did not start.'));
    worker.postMessage(setup);
  });
}
