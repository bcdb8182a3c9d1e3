// imukit's training step against PyTorch's in one run, and real training against that step.
//
//     node bench/training.js [SCRIPT]
//
// `python3 SCRIPT training` prints the milliseconds of its fastest step for each model as JSON; set
// PYTHON for another interpreter.
import { execFileSync } from 'node:child_process';
import { simulateDataset } from 'imukit';
import { train } from 'imukit/train';
import { table } from '../dist/cli/output.js';
import { widenVectors } from '../dist/cli/wide-vectors.js';

const TRAINING_SECONDS = 6;

const json = (program, ...args) => JSON.parse(execFileSync(program, args));
const { machine, results } = json(
  process.execPath,
  'dist/cli/main.js',
  'bench',
  'training',
  '--json',
);
const pytorch = process.argv[2]
  ? json(process.env.PYTHON ?? 'python3', process.argv[2], 'training')
  : {};

widenVectors();
const dataset = simulateDataset({ seconds: 60 });
const rows = [];
for (const { model, steps, stockUs } of results) {
  const best = steps.reduce((a, b) => (b.medianUs < a.medianUs ? b : a));
  const options = {
    model,
    batchSize: 128,
    optimizer: 'adam',
    backend: 'wasm',
    threads: best.threads,
  };
  const { metrics } = await train(dataset, {
    ...options,
    steps: Math.ceil((TRAINING_SECONDS * 1e6) / best.medianUs),
  });
  const [stage] = metrics.stages;
  const ms = (microseconds) => (microseconds / 1000).toFixed(1);
  rows.push([
    ...[model, ms(steps[0].medianUs), String(best.threads), ms(best.medianUs), ms(best.fastestUs)],
    pytorch[model]?.toFixed(1) ?? '',
    pytorch[model] ? (best.fastestUs / 1000 / pytorch[model]).toFixed(2) : '',
    ...[best.gflops.toFixed(0), `${(stockUs / best.medianUs).toFixed(0)}x`],
    ms((1e6 * stage.seconds) / stage.steps),
    `${((100 * stage.waitingSeconds) / stage.seconds).toFixed(1)}%`,
  ]);
}
console.log(`Milliseconds for an Adam step on 128 windows of 128 x 6. ${machine}`);
const header = [
  'model',
  'one thread',
  'threads',
  'median',
  'fastest',
  'PyTorch',
  'ratio',
  'GFLOP/s',
  'against stock',
  'in train',
  'waiting',
];
console.log(table([header, ...rows]));
