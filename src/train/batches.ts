/** A stage's feeds as one stream of steps, from any step on. */
import { createLoader } from '../loader/loader.js';
import type { Batch, Scaling } from '../signal/batch.js';
import { deriveKey } from '../signal/random.js';
import type { Feed, Stage } from './stage.js';

export interface Pace {
  batchSize: number;
  stepsPerEpoch: number;
  steps: number;
}

function batchSizeOf({ windows }: Feed, { recipe }: Stage): number {
  return Math.min(recipe.batchSize, windows.starts.length);
}

/** Every batch is full: the windows left over in one epoch are others in the next. */
export function paceOf(stage: Stage): Pace {
  const batchSize = batchSizeOf(stage.feeds[0], stage);
  const stepsPerEpoch = Math.floor(stage.feeds[0].windows.starts.length / batchSize);
  const { length, recipe } = stage;
  const usual = Math.min(
    length.mostSteps,
    Math.max(length.leastSteps, length.epochs * stepsPerEpoch),
  );
  const epochs = recipe.epochs ?? Math.ceil(usual / stepsPerEpoch);
  return { batchSize, stepsPerEpoch, steps: recipe.steps ?? epochs * stepsPerEpoch };
}

export interface Supply {
  scaling: Scaling;
  seed: number;
  workers: number;
}

/** The views of each feed, for steps `start` to `end`. They are valid until the next step is asked for. */
export async function* stepsOf(
  stage: Stage,
  { scaling, seed, workers }: Supply,
  start: number,
  end: number,
): AsyncGenerator<Batch[][]> {
  const loaders = stage.feeds.map((feed, index) =>
    createLoader(feed.windows, {
      batchSize: batchSizeOf(feed, stage),
      views: feed.views,
      scaling,
      seed: deriveKey(seed, index) >>> 0,
      shuffle: true,
      dropLast: true,
      workers,
      reuse: true,
      ...(feed.labelled && {
        labels: feed.windows.labels,
        classCount: feed.windows.classes.length,
      }),
    }),
  );
  try {
    const streams = loaders.map((loader) =>
      loader.batches({ start, count: end - start })[Symbol.asyncIterator](),
    );
    for (let step = start; step < end; step++) {
      const batches = await Promise.all(streams.map((stream) => stream.next()));
      yield batches.map((batch) => (batch.value as { views: Batch[] }).views);
    }
  } finally {
    for (const loader of loaders) loader.close();
  }
}
