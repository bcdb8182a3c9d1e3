// Runs that leave their model or their method's workings to the defaults, which version 2 changed. What the
// first release made of them is in fixtures/v1-defaults.json, written once from a built checkout of it by:
//
//   node test/compatibility/released-runs.js CHECKOUT
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodeCheckpoint } from '../../dist/fit/checkpoint.js';
import { fixture } from './versions.js';

export const NO_MODEL = {
  ...{ steps: 4, batchSize: 4, testSubjects: ['3'], validationSubjects: ['2'] },
  ...{ backend: 'wasm', threads: 1, workers: 0 },
};

export const SELF_TRAINING = {
  ...{ ...NO_MODEL, method: 'self-training', methodOptions: { rounds: 2 }, labelsPerClass: 1 },
  modelOptions: { filters: [4] },
};

export const SWEEP = { base: NO_MODEL };

/** The checkpoint of a run that is stopped early in a stage. */
export async function checkpointOf(train, dataset, config, stage) {
  const stopper = new AbortController();
  let checkpoint;
  await train(dataset, {
    ...config,
    signal: stopper.signal,
    onProgress: ({ stageNumber, step }) => stageNumber === stage && step === 2 && stopper.abort(),
    onCheckpoint: (bytes) => void (checkpoint = bytes),
  }).catch((error) => stopper.signal.aborted || Promise.reject(error));
  return checkpoint;
}

export async function importReleased(checkout) {
  const entries = createRequire(resolve(checkout, 'package.json'));
  const released = {};
  for (const entry of ['', '/io', '/runs', '/runtime', '/train']) {
    Object.assign(released, await import(pathToFileURL(entries.resolve(`imukit${entry}`))));
  }
  return released;
}

async function record(checkout) {
  const { cutWindows, gatherWindows, loadModel, readData, sweep, train } =
    await importReleased(checkout);
  const dataset = await readData(fixture('windows.npz', 1));
  async function answersOf(config) {
    const model = await loadModel((await train(dataset, config)).model);
    return [...model.predict(gatherWindows(cutWindows(dataset)))].map((p) => +p.toFixed(6));
  }

  const scratch = mkdtempSync(join(tmpdir(), 'imukit-'));
  const { cells } = await sweep(dataset, scratch, SWEEP, { jobs: 1 });
  rmSync(scratch, { recursive: true });
  const recorded = {
    noModel: await answersOf(NO_MODEL),
    selfTraining: await answersOf(SELF_TRAINING),
    // A whole checkpoint of the default network would take most of a megabyte.
    fingerprint: decodeCheckpoint(await checkpointOf(train, dataset, NO_MODEL, 1)).fingerprint,
    sweepFolder: cells[0].runs[0].folder,
  };
  const once = { flag: 'wx' };
  writeFileSync(fixture('defaults.json', 1), `${JSON.stringify(recorded)}\n`, once);
  const checkpoint = await checkpointOf(train, dataset, SELF_TRAINING, 2);
  writeFileSync(fixture('self-training.safetensors', 1), checkpoint, once);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await record(process.argv[2]);
