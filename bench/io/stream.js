// Measures the time and peak memory of `convert` and `predict` on whole days at 100 Hz.
// Usage: node bench/io/stream.js [DAYS...]. Each day needs 1.4 GB of temporary space.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { simulateDataset } from 'imukit';
import { cutWindows, fitScaling } from 'imukit/io';
import { withClassifier } from '../../dist/model/assemble.js';
import { buildBackbone } from '../../dist/model/backbones/index.js';
import { encodeModel } from '../../dist/model/file.js';
import { sizeOf } from '../../dist/model/shapes.js';
import { weightsOf } from '../../dist/model/weights.js';
import { RATE_HZ, writeTable } from './table.js';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const REPORT_USAGE = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** The default network at 50 Hz, so that `predict` also changes the rate. Its weights do not affect its speed. */
function writeModel(path) {
  const set = cutWindows(simulateDataset({ subjects: 1 }));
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

function measure(args) {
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

const folder = mkdtempSync(join(tmpdir(), 'imukit-bench-'));
try {
  const [table, model, out, npz] = ['table.csv', 'model.safetensors', 'out.csv', 'out.npz'].map(
    (name) => join(folder, name),
  );
  writeModel(model);
  const results = {};
  for (const days of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1]) {
    writeTable(table, Math.round(days * 86_400 * RATE_HZ));
    results[`predict, ${days} d`] = measure(['predict', model, table, '--out', out]);
    results[`convert, ${days} d`] = measure(['convert', table, '--out', out]);
    rmSync(out);
    // Windows that do not overlap, so that ten days fit the 4 GB of an .npz.
    results[`convert to .npz, ${days} d`] = measure([
      'convert',
      table,
      '--out',
      npz,
      '--hop',
      '2.56s',
    ]);
    rmSync(npz);
  }
  console.table(results);
} finally {
  rmSync(folder, { recursive: true });
}
