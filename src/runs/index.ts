/** `imukit/runs`: runs that keep their work in folders, one at a time or as a sweep. For Node only. */
export { InputError } from '../errors.js';
export type { Axis, SweepCell, SweepResult, SweepRun } from '../report/sweep-result.js';
export type { RunConfig } from '../train/run-config.js';
export { adaptInFolder, type AdaptFolderOptions } from './adapt-folder.js';
export { readConfig } from './config-file.js';
export { pretrainInFolder, trainInFolder, type FolderOptions } from './run-folder.js';
export { isCrossValidation, isScored } from './run-folder.js';
export { readSweep, type Sweep } from './sweep/definition.js';
export { runWorker, type WorkerOptions } from './sweep/queue/worker.js';
export { sweep, type SweepOptions } from './sweep/sweep.js';
