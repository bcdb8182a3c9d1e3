/** Turns takes into a model file, away from the page's thread. */
import type { Channel } from 'imukit';
import type { Dataset, Recording } from 'imukit/io';
import { loadModel } from 'imukit/runtime';
import { trainOnAll } from 'imukit/train';
import type { Movement } from './movements.js';
import { commonChannels, pick, secondsOf, triad, type Chunk } from './signal.js';

export interface Trained {
  bytes: Uint8Array<ArrayBuffer>;
  summary: string;
}

export type Report = Trained | { done: number; secondsLeft?: number } | { error: string };

const RATE_HZ = 50;

const CHANNELS: Channel[] = (['acc', 'gyro'] as const).flatMap((sensor) =>
  (['x', 'y', 'z'] as const).map((axis, index) => ({
    name: triad(sensor)[index],
    sensor,
    axis,
    unit: sensor === 'acc' ? 'm/s²' : 'rad/s',
  })),
);

function recordingOf(take: Chunk, name: string, label: number): Recording {
  const { samples, times } = take;
  // Browsers round their clocks, so two events can share a time. The first of them is kept.
  const isNew = (row: number): boolean => row === 0 || times[row] > times[row - 1];
  const kept = times.filter((_, row) => isNew(row));
  return {
    name,
    rateHz: Math.max(1, Math.round((kept.length - 1) / secondsOf(take))),
    samples: samples.filter((_, i) => isNew(Math.floor(i / take.channels.length))),
    times: kept.map((time) => time - times[0]),
    labels: new Int32Array(kept.length).fill(label),
  };
}

function datasetOf(movements: readonly Movement[]): Dataset {
  const common = commonChannels(movements.flatMap(({ takes }) => takes));
  const channels = CHANNELS.filter(({ name }) => common.includes(name));
  if (channels.length === 0) throw new Error('The takes share no accelerometer or gyroscope.');
  const names = channels.map(({ name }) => name);
  const recordings = movements.flatMap(({ name, takes }, label) =>
    takes.map((take) => recordingOf(pick(take, names), name, label)),
  );
  return {
    channels,
    classes: movements.map(({ name }) => name),
    rateHz: RATE_HZ,
    recordings,
    notices: [],
  };
}

const report: (message: Report) => void = (message) => postMessage(message);

onmessage = async ({ data: movements }: MessageEvent<Movement[]>) => {
  try {
    const { model, metrics } = await trainOnAll(datasetOf(movements), {
      backend: 'wasm',
      // Starting the loader's workers would take longer than augmenting so few windows here.
      workers: 0,
      rateHz: RATE_HZ,
      window: '1.92s',
      hop: '0.32s',
      batchSize: 32,
      onProgress: ({ step, steps, secondsLeft }) => report({ done: step / steps, secondsLeft }),
    });
    const { classes } = await loadModel(model);
    const short = movements.filter(({ name }) => !classes.includes(name)).map(({ name }) => name);
    const summary = [
      short.length > 0 ? `The takes of ${short.join(', ')} were too short to use.` : '',
      'Now try the movements. If it mixes two up, record more takes of both.',
      ...metrics.warnings,
    ];
    report({ bytes: new Uint8Array(model), summary: summary.join(' ').trim() });
  } catch (error) {
    report({ error: error instanceof Error ? error.message : String(error) });
  }
};
