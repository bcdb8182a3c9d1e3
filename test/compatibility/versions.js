// The version that each stored format has now, and where its files of every version lie.
import { fileURLToPath } from 'node:url';
import { AUGMENT_VERSION } from '../../dist/augment/spec.js';
import { BENCH_VERSION } from '../../dist/cli/commands/bench.js';
import { CONFIG_VERSION } from '../../dist/runs/config-file.js';
import { METRICS_VERSION } from '../../dist/train/metrics.js';
import { RESULTS_VERSION } from '../../dist/runs/sweep/results.js';
import { LAYOUT_VERSION } from '../../dist/io/layout/layout.js';
import { NPZ_VERSION } from '../../dist/io/npz.js';
import { MODEL_VERSION } from '../../dist/model/file.js';
import { CHECKPOINT_VERSION } from '../../dist/fit/checkpoint.js';

export const VERSIONS = {
  'model.safetensors': MODEL_VERSION,
  'int8.safetensors': MODEL_VERSION,
  // A model file takes the oldest version that can hold it, and an encoder has only the first one's layers.
  'encoder.safetensors': 1,
  'checkpoint.safetensors': CHECKPOINT_VERSION,
  'config.json': CONFIG_VERSION,
  'metrics.json': METRICS_VERSION,
  'sweep.json': CONFIG_VERSION,
  'results.json': RESULTS_VERSION,
  'augment.json': AUGMENT_VERSION,
  'bench.json': BENCH_VERSION,
  'windows.npz': NPZ_VERSION,
  'layout.json': LAYOUT_VERSION,
};

export function fixture(name, version) {
  return fileURLToPath(new URL(`fixtures/v${version}-${name}`, import.meta.url));
}
