/** Starts a loader's worker in a browser. */
import type { StartThread } from './thread.js';

export const startThread: StartThread = (onDeath) => {
  // Bundlers find the worker's file by exactly this form.
  const worker = new Worker(new URL('./worker.browser.js', import.meta.url), { type: 'module' });
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    onDeath(new Error(event.message || 'its script did not load'));
  });
  return { endpoint: worker, hold() {}, stop: () => worker.terminate() };
};
