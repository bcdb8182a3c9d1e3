/** Times the loader with a consumer that does nothing, by count of workers and by size of data. */
import { parseAugment } from '../augment/parse.js';
import { createLoader } from '../loader/loader.js';
import { slidingStarts, type WindowSource } from '../signal/windows.js';
import { PIPELINE } from './kernel-list.js';
import { benchmarkBatch } from './kernels.js';

export interface LoaderTiming {
  name: string;
  /** Of the median round, and the range of the middle rounds as a share of it. */
  usPerWindow: number;
  spread: number;
  /** How far the process grew beyond the data set, workers included. */
  addedMegabytes: number;
}

/** Two such views of each window, as contrastive learning takes. */
const HEAVY = 'rotate,timeWarp(interpolation=cubic),magnitudeWarp,lowpass(cutoffHz=10),jitter';

/** About as many as MotionSense has. */
const WINDOWS = 20_000;
const [LENGTH, HOP, BATCH_SIZE] = [128, 64, 256];
const ROUNDS = 5;

export function benchmarkSource(windows: number): WindowSource {
  const channels = (['acc', 'gyro'] as const).flatMap((sensor) =>
    (['x', 'y', 'z'] as const).map((axis) => ({ name: `${sensor}_${axis}`, sensor, axis })),
  );
  const rows = (windows - 1) * HOP + LENGTH;
  const samples = new Float32Array(rows * channels.length);
  const { data } = benchmarkBatch();
  for (let at = 0; at < samples.length; at += data.length)
    samples.set(data.subarray(0, samples.length - at), at);
  return {
    samples,
    channels,
    rateHz: 50,
    length: LENGTH,
    starts: slidingStarts({ to: rows, length: LENGTH, hop: HOP }),
  };
}

async function measure(
  name: string,
  source: WindowSource,
  specs: string[],
  workers: number,
  milliseconds: number,
): Promise<LoaderTiming> {
  const before = process.memoryUsage.rss();
  const views = specs.map((spec) => parseAugment(spec));
  const loader = createLoader(source, { batchSize: BATCH_SIZE, views, workers, reuse: true });
  const rounds: number[] = [];
  let [start, windows, most] = [performance.now(), 0, before];
  for await (const { indices } of loader.batches()) {
    windows += indices.length;
    const elapsed = performance.now() - start;
    if (elapsed < milliseconds) continue;
    most = Math.max(most, process.memoryUsage.rss());
    if (rounds.push((1000 * elapsed) / windows) === 2 * ROUNDS) break;
    [start, windows] = [performance.now(), 0];
  }
  loader.close();
  // The first half is for starting the workers and compiling.
  const sorted = rounds.slice(ROUNDS).sort((a, b) => a - b);
  const usPerWindow = sorted[ROUNDS >> 1];
  return {
    name,
    usPerWindow,
    spread: (sorted[ROUNDS - 2] - sorted[1]) / usPerWindow,
    addedMegabytes: (most - before) / 1e6,
  };
}

export async function measureLoader(milliseconds: number): Promise<LoaderTiming[]> {
  const [usual, large] = [benchmarkSource(WINDOWS), benchmarkSource(10 * WINDOWS)];
  const timings: LoaderTiming[] = [];
  for (const [kind, specs] of Object.entries({ pipeline: [PIPELINE], heavy: [HEAVY, HEAVY] })) {
    for (const workers of [0, 1, 2]) {
      const name = `${kind}, workers ${workers}`;
      timings.push(await measure(name, usual, specs, workers, milliseconds));
      timings.push(await measure(`${name}, 10 x data`, large, specs, workers, milliseconds));
    }
  }
  return timings;
}
