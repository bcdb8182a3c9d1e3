// Runs of each method and preset whose defaults version 2 changed. What the first release made of them is
// in fixtures/v1-methods.json, written once from a built checkout of it by:
//
//   node test/compatibility/released-methods.js CHECKOUT
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { decodeCheckpoint } from '../../dist/fit/checkpoint.js';
import { checkpointOf, importReleased, NO_MODEL } from './released-runs.js';
import { fixture } from './versions.js';

const TINY = { ...NO_MODEL, model: 'cnn', modelOptions: { filters: [4, 4] } };
const PRETRAINED = { ...TINY, pretraining: { steps: 3 } };
const OWN_WINDOWS = { rateHz: 16, window: 16 };

export const RUNS = {
  'deep-supervision': { ...TINY, method: 'deep-supervision' },
  cos: { ...TINY, method: 'cos', labelsPerClass: 1, methodOptions: { unlabelled: true } },
  'dar-ffe': { ...TINY, method: 'dar-ffe' },
  simclr: { ...TINY, method: 'simclr' },
  moco: { ...PRETRAINED, method: 'moco' },
  multitask: { ...PRETRAINED, method: 'multitask' },
  cpc: { ...PRETRAINED, method: 'cpc', model: undefined, modelOptions: undefined },
  wang: { ...TINY, preset: 'wang', labelFraction: 0.5 },
  'wang-simclr': { ...PRETRAINED, preset: 'wang-simclr' },
  'qian-cpc': { ...PRETRAINED, ...OWN_WINDOWS, preset: 'qian-cpc' },
};

/** The answers for two windows, and what a checkpoint must match to resume. */
export async function outcomeOf({ cutWindows, gatherWindows, loadModel, train }, dataset, config) {
  const model = await loadModel((await train(dataset, config)).model);
  const answers = model.predict(gatherWindows(cutWindows(dataset), [0, 9]));
  return {
    answers: [...answers].map((p) => +p.toFixed(6)),
    fingerprint: decodeCheckpoint(await checkpointOf(train, dataset, config, 1)).fingerprint,
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const released = await importReleased(process.argv[2]);
  const dataset = await released.readData(fixture('windows.npz', 1));
  const recorded = {};
  for (const [name, config] of Object.entries(RUNS))
    recorded[name] = await outcomeOf(released, dataset, config);
  writeFileSync(fixture('methods.json', 1), `${JSON.stringify(recorded)}\n`, { flag: 'wx' });
}
