/** Turns takes into a model file, away from the page's thread. */
import type { Channel } from 'imukit';
import type { Dataset, Recording } from 'imukit/io';
import { loadModel } from 'imukit/runtime';
import { adapt, trainOnAll } from 'imukit/train';
import type { Mode, Movement } from './movements.js';
import { commonChannels, isNothing, pick, secondsOf, triad, type Chunk } from './signal.js';

export interface Job {
  movements: readonly Movement[];
  mode: Mode;
  model: 'hybrid' | 'forest' | 'rocket';
  /** A model to adapt, in place of training a new one. */
  from?: Uint8Array;
}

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

async function trainNew({ movements, mode, model }: Job): Promise<Trained> {
  const trained = await trainOnAll(datasetOf(movements), {
    model,
    background: movements.find(isNothing)?.name,
    // The window of a model of takes follows their length.
    ...(mode === 'gestures' ? { takes: true } : { window: '1.92s', hop: '0.32s' }),
    backend: 'wasm',
    // Starting the loader's workers would take longer than augmenting so few windows here.
    workers: 0,
    rateHz: RATE_HZ,
    batchSize: 32,
    onProgress: ({ step, steps, secondsLeft }) => report({ done: step / steps, secondsLeft }),
  });
  const advice = 'Now try the movements. If it mixes two up, record more takes of both.';
  return {
    bytes: new Uint8Array(trained.model),
    summary: [advice, ...trained.metrics.warnings].join(' '),
  };
}

async function adaptOld(from: Uint8Array, movements: readonly Movement[]): Promise<Trained> {
  // A model from elsewhere may have another name for its background.
  const { background = movements.find(isNothing)?.name } = await loadModel(from);
  const named = movements.map((one) => (isNothing(one) ? { ...one, name: background! } : one));
  const { model, metrics } = await adapt(from, datasetOf(named), { background });
  const added = metrics.taught.filter(({ isNew }) => isNew).map(({ name }) => name);
  const summary = [
    added.length > 0 ? `It now also knows ${added.join(', ')}.` : 'It now knows how you move.',
    ...metrics.notices
      .filter(({ level }) => level === 'warning')
      .map(({ message }) => `${message}.`),
  ];
  return { bytes: new Uint8Array(model), summary: summary.join(' ') };
}

onmessage = async ({ data: job }: MessageEvent<Job>) => {
  try {
    report(await (job.from ? adaptOld(job.from, job.movements) : trainNew(job)));
  } catch (error) {
    report({ error: error instanceof Error ? error.message : String(error) });
  }
};
