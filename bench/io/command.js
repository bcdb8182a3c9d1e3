// A model to predict with, and the time and peak memory of one command.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { simulateDataset } from 'imukit';
import { cutWindows, fitScaling } from 'imukit/io';
import { withClassifier } from '../../dist/model/assemble.js';
import { buildBackbone } from '../../dist/model/backbones/index.js';
import { encodeModel } from '../../dist/model/file.js';
import { sizeOf } from '../../dist/model/shapes.js';
import { weightsOf } from '../../dist/model/weights.js';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const REPORT_USAGE = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** The default network at 50 Hz, so that `predict` also changes the rate. Its weights do not affect its speed. */
export function writeModel(path, sensors) {
  const set = cutWindows(simulateDataset({ subjects: 1 }), { channels: sensors });
  const { channels, rateHz, length: window, hop, classes } = set;
  const graph = withClassifier(
    buildBackbone('cnn', { time: window, channels: channels.length }),
    classes.length,
  );
  const filled = ({ shape, init }) =>
    Float32Array.from(
      { length: sizeOf(shape) },
      (_, i) => init.value ?? init.bound * Math.sin(i * i),
    );
  const weights = new Map(weightsOf(graph).map((weight) => [weight.name, filled(weight)]));
  const preprocessing = { channels, rateHz, window, hop, scaling: fitScaling(set) };
  writeFileSync(path, encodeModel({ graph, weights, preprocessing, classes }));
}

export function measure(args) {
  const start = performance.now();
  const run = spawnSync(process.execPath, ['--import', REPORT_USAGE, CLI, ...args, '--json'], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  if (run.status !== 0) throw new Error(run.stderr);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(run.output[3]);
  const { rows, windows, shape } = JSON.parse(run.stdout);
  return {
    written: rows ?? windows ?? shape[0],
    seconds: +((performance.now() - start) / 1000).toFixed(1),
    'CPU seconds': +((userCPUTime + systemCPUTime) / 1e6).toFixed(1),
    'peak MB': Math.round((maxRSS * 1024) / 1e6),
  };
}
