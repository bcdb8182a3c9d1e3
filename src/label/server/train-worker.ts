/** The thread in which the page's button trains the default model. It reports by messages. */
import { parentPort, workerData } from 'node:worker_threads';
import type { ReadOptions } from '../../io/index.js';
import { trainInFolder } from '../../runs/index.js';
import type { Labels } from '../intervals.js';
import type { Training } from '../protocol.js';
import type { Catalogue } from '../recordings/catalogue.js';
import { datasetOf } from '../recordings/dataset.js';

export interface TrainingTask {
  readonly catalogue: Catalogue;
  readonly labels: Labels;
  readonly read: ReadOptions;
  readonly folder: string;
  readonly seed: number;
}

const { catalogue, labels, read, folder, seed } = workerData as TrainingTask;
const report = (training: Training): void => parentPort!.postMessage(training);

await trainInFolder(
  datasetOf(catalogue, labels),
  folder,
  { seed, read: { ...read, labelClock: 'start' } },
  {
    onProgress: ({ stageNumber, stages, step, steps }) =>
      report({ state: 'running', share: (stageNumber - 1 + step / steps) / stages }),
  },
);
report({ state: 'done', folder });
