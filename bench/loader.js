// imukit's loader, and the PyTorch example that it feeds, against PyTorch's DataLoader.
//
//     node bench/loader.js [SCRIPT]
//
// SCRIPT stands in for bench/peers/peers.py. Each takes shuffled batches of 256 from 50,000 windows of
// 128 x 6 through the pipeline, and does nothing with them. Every figure is from the fastest epoch.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createLoader, gatherWindows, parseAugment } from 'imukit';
import { PIPELINE } from '../dist/bench/kernel-list.js';
import { benchmarkSource } from '../dist/bench/loader.js';
import { npzBytes } from '../dist/io/npz.js';
import { pythonWithTorch, runPeer } from './peers/index.js';
import { medianOfRounds, printTable, times, whole } from './rounds.js';

const [WINDOWS, BATCH_SIZE, MILLISECONDS] = [50_000, 256, 1200];
const WORKERS = [0, 1, 2];

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

async function fastestEpoch(source, workers) {
  const views = [parseAugment(PIPELINE)];
  const loader = createLoader(source, {
    batchSize: BATCH_SIZE,
    views,
    workers,
    dropLast: true,
    reuse: true,
  });
  let best = Infinity;
  // The first epoch starts the workers, so the time allowed runs from its end.
  for (let epoch = 0, end = Infinity; performance.now() < end; epoch++) {
    const began = performance.now();
    for await (const batch of loader.epoch(epoch)) void batch;
    best = Math.min(best, performance.now() - began);
    end = Math.min(end, performance.now() + MILLISECONDS);
  }
  loader.close();
  return (1000 * best) / loader.batchesPerEpoch;
}

async function byWorkers(source) {
  const result = {};
  for (const workers of WORKERS) result[`workers${workers}`] = await fastestEpoch(source, workers);
  return result;
}

const [usual, large] = [benchmarkSource(WINDOWS), benchmarkSource(10 * WINDOWS)];
const folder = mkdtempSync(join(tmpdir(), 'imukit-'));
try {
  const file = join(folder, 'windows.npz');
  const windows = gatherWindows(usual);
  await writeFile(
    file,
    npzBytes({ ...windows, x: [windows.data], y: new Int32Array(WINDOWS), classes: ['any'] }),
  );
  const env = {
    ...process.env,
    IMUKIT: `"${process.execPath}" "${beside('../dist/cli/main.js')}"`,
  };
  const exampleArguments = [
    '-B',
    beside('pytorch-example.py'),
    file,
    PIPELINE,
    WINDOWS,
    BATCH_SIZE,
  ].map(String);
  const stdio = ['ignore', 'pipe', 'pipe'];

  const { python, ours, tenfold, example } = await medianOfRounds(async () => ({
    python: runPeer('loader', process.argv[2]),
    ours: await byWorkers(usual),
    tenfold: await byWorkers(large),
    example: Number(execFileSync(pythonWithTorch(), exampleArguments, { env, stdio })),
  }));
  const rival = Math.min(...Object.values(python));
  printTable('Microseconds a batch, and against the best DataLoader', [
    ['workers', 'DataLoader', 'imukit', 'at ten times the data'],
    ...Object.keys(ours).map((key, index) => [
      String(WORKERS[index]),
      whole(python[key]),
      `${whole(ours[key])} (${times(rival / ours[key])})`,
      `${whole(tenfold[key])} (${tenfold[key] < ours[key] ? '' : '+'}${whole(100 * (tenfold[key] / ours[key] - 1))}%)`,
    ]),
  ]);
  const scaling = Math.min(ours.workers0, ours.workers1) / ours.workers2;
  console.log(
    `\nTwo workers give ${scaling.toFixed(2)} times the best with fewer. The PyTorch example receives a batch ` +
      `every ${whole(example)} µs, ${(rival / example).toFixed(1)} times as fast as the best DataLoader.`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
