// imukit's training step against PyTorch's in one run, and real training against that step.
//
//     node bench/training.js [SCRIPT]
//
// SCRIPT stands in for bench/peers/peers.py. A step is one of Adam on 128 windows of 128 x 6.
import { simulateDataset } from 'imukit';
import { train, useBackend } from 'imukit/train';
import { timeWork } from '../dist/bench/harness.js';
import { MODELS, STEP, stepOf } from '../dist/bench/training.js';
import { widenVectors } from '../dist/cli/wide-vectors.js';
import { runPeer } from './peers/index.js';
import { median, medianOfRounds, printTable } from './rounds.js';

const [STEP_MILLISECONDS, TRAINING_MILLISECONDS] = [1500, 3000];

widenVectors();
await useBackend('wasm');
const dataset = simulateDataset({ seconds: 60 });

async function measure(model) {
  const { step } = stepOf(model);
  const { medianUs, fastestUs } = timeWork(() => step.run(), STEP_MILLISECONDS);
  step.dispose();
  const ends = [];
  const { metrics } = await train(dataset, {
    model,
    batchSize: STEP.windows,
    window: STEP.time,
    optimizer: 'adam',
    steps: Math.max(8, Math.ceil((1000 * TRAINING_MILLISECONDS) / medianUs)),
    onProgress: () => ends.push(performance.now()),
  });
  const [stage] = metrics.stages;
  return {
    fastest: fastestUs / 1000,
    usual: medianUs / 1000,
    inTrain: median(ends.slice(1).map((end, i) => end - ends[i])),
    meanInTrain: (1000 * stage.seconds) / stage.steps,
  };
}

const { python, ...ours } = await medianOfRounds(async () => {
  const round = { python: runPeer('training', process.argv[2]) };
  for (const model of MODELS) round[model] = await measure(model);
  return round;
});
const against = (ms, usual) =>
  `${ms.toFixed(1)} (${ms < usual ? '' : '+'}${(100 * (ms / usual - 1)).toFixed(1)}%)`;
printTable('Milliseconds a step', [
  [
    'model',
    'fastest',
    'PyTorch',
    "times PyTorch's",
    'median',
    'median in `train`',
    'mean in `train`',
  ],
  ...Object.entries(ours).map(([model, { fastest, usual, inTrain, meanInTrain }]) => [
    `\`${model}\``,
    fastest.toFixed(1),
    python[model]?.toFixed(1) ?? '',
    python[model] ? (fastest / python[model]).toFixed(2) : '',
    usual.toFixed(1),
    against(inTrain, usual),
    against(meanInTrain, usual),
  ]),
]);
