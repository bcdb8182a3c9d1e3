// Runs jobs for pool.js, each on one thread. Its time is CPU time, so a busy machine does not inflate it.
import { readFileSync, writeFileSync } from 'node:fs';
import { readData } from 'imukit/io';
import { pretrain, train } from 'imukit/train';
import { widenVectors } from '../../dist/cli/wide-vectors.js';

widenVectors();
const datasets = new Map();

async function run({ path, options, encoderIn, encoderOut }) {
  if (!datasets.has(path)) datasets.set(path, await readData([path]));
  const all = { ...options, backend: 'wasm', threads: 1, workers: 0 };
  if (encoderIn) all.from = readFileSync(encoderIn);
  const before = process.cpuUsage();
  const { model, metrics } = await (encoderOut ? pretrain : train)(datasets.get(path), all);
  const { user, system } = process.cpuUsage(before);
  if (encoderOut) writeFileSync(encoderOut, model);
  return {
    accuracy: metrics.test?.accuracy,
    macroF1: metrics.test?.macroF1,
    tasks: metrics.stages[0].history.at(-1).validation?.tasks,
    winner: metrics.search?.winner,
    seconds: (user + system) / 1e6,
  };
}

process.on('message', (job) => run(job).then((result) => process.send(result)));
