/** The whole job on simulated people: train, score, and then stream a newcomer through the runtime. */
import type { Dataset, Recording } from '../data/dataset.js';
import { simulateDataset } from '../data/simulate.js';
import { createModel } from '../runtime/model.js';
import { createSegmenter, type Segment } from '../runtime/segments.js';
import type { Metrics } from '../train/metrics.js';
import { runTraining } from '../train/run.js';
import { trainOnceInFolder, withFolder, type FolderOptions } from './run-folder.js';

export interface DemoData {
  dataset: Dataset;
  newcomer: Recording;
  seed: number;
}

export interface DemoResult extends Metrics {
  simulated: true;
  /** `truth` is the true activity in the middle of the segment. */
  segments: (Segment & { truth: string })[];
}

export function demoData(seed: number): DemoData {
  const { recordings, ...rest } = simulateDataset({ seed, subjects: 11 });
  return {
    dataset: { ...rest, recordings: recordings.slice(0, -1) },
    newcomer: recordings.at(-1)!,
    seed,
  };
}

export async function runDemo(
  { dataset, newcomer, seed }: DemoData,
  folder: string | undefined,
  options: FolderOptions,
): Promise<DemoResult> {
  const config = { seed, backend: 'wasm' } as const;
  const { onStart, onProgress, signal } = options;
  const { file, metrics } =
    folder === undefined
      ? await runTraining(dataset, { ...config, onStart, onProgress, signal })
      : await withFolder(folder, config, options, (all) =>
          trainOnceInFolder(dataset, folder, all, options),
        );
  const segmenter = createSegmenter();
  const predictions = createModel(file).stream().push(newcomer.samples);
  const segments = [...segmenter.push(predictions), ...segmenter.flush()].map((segment) => {
    const middle = Math.floor(((segment.start + segment.end) / 2) * newcomer.rateHz);
    return { ...segment, truth: dataset.classes[newcomer.labels![middle]] };
  });
  return { simulated: true, ...metrics, segments };
}
