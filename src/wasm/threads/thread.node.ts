import { parentPort, workerData } from 'node:worker_threads';
import { serve, type ThreadSetup } from './job.js';

serve(workerData as ThreadSetup, () => parentPort!.postMessage('ready'));
