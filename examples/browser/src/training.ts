/** Trains in a worker, so that the page keeps moving. TensorFlow.js is loaded only there. */
import type { Job, Report, Trained } from './training-worker.js';

/** Gives nothing if `signal` stops it. */
export function trainInWorker(
  job: Job,
  signal: AbortSignal,
  onProgress: (done: number, secondsLeft?: number) => void,
): Promise<Trained | undefined> {
  const worker = new Worker(new URL('./training-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Trained | undefined>((resolve, reject) => {
    signal.onabort = () => resolve(undefined);
    worker.onerror = ({ message }) => reject(new Error(`Training could not run. ${message ?? ''}`));
    worker.onmessage = ({ data }: MessageEvent<Report>) => {
      if ('error' in data) reject(new Error(data.error));
      else if ('bytes' in data) resolve(data);
      else onProgress(data.done, data.secondsLeft);
    };
    worker.postMessage(job);
  }).finally(() => worker.terminate());
}
