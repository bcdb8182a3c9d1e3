/** A stage's feeds as one stream of steps, from any step on. */
import { createOrderedLoader } from '../loader/loader.js';
import { stepsFor, stepsInEpoch } from '../plan/length.js';
import type { Batch, Scaling } from '../signal/batch.js';
import { deriveKey } from '../signal/random.js';
import type { Feed, Stage } from './stage.js';

export interface StepCounts {
  batchSize: number;
  stepsPerEpoch: number;
  steps: number;
  /** Those of the steps that are the probe's. */
  probed: number;
}

function batchSizeOf({ windows }: Feed, { recipe }: Stage): number {
  return Math.min(recipe.batchSize, windows.starts.length);
}

export function stepCountsOf(stage: Stage): StepCounts {
  const { feeds, recipe, length, probe } = stage;
  const windows = feeds[0].windows.starts.length;
  const steps = stepsFor(windows, recipe, length);
  return {
    batchSize: batchSizeOf(feeds[0], stage),
    stepsPerEpoch: stepsInEpoch(windows, recipe),
    steps,
    probed: Math.min(probe?.steps ?? 0, Math.floor(steps / 3)),
  };
}

export interface FeedOptions {
  scaling: Scaling;
  seed: number;
  workers: number;
}

/** The views of each feed, for steps `start` to `end`. They are valid until the next step is asked for. */
export async function* stepsOf(
  stage: Stage,
  { scaling, seed, workers }: FeedOptions,
  start: number,
  end: number,
): AsyncGenerator<Batch[][]> {
  const loaders = stage.feeds.map((feed, index) => {
    const options = {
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
    };
    const { order } = feed;
    return createOrderedLoader(feed.windows, options, order && ((epoch) => order(seed, epoch)));
  });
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

/** Makes one step's batches of each stage, so that an augmentation that does not suit the data fails now. */
export async function checkFeeds(stages: readonly Stage[], scaling: Scaling): Promise<void> {
  for (const stage of stages) {
    const steps = stepsOf(stage, { scaling, seed: 0, workers: 0 }, 0, 1);
    await steps.next();
    await steps.return(undefined);
  }
}
