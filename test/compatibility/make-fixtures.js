// Writes a small file of each stored format, named by its version. It never replaces one: they stand
// for what users already have. Run it, after `npm run build`, when a format's version goes up.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gatherWindows, parseAugment, simulateDataset } from 'imukit';
import { cutWindows, readData } from 'imukit/io';
import { readSweep, sweep } from 'imukit/runs';
import { loadModel } from 'imukit/runtime';
import { pretrain, train } from 'imukit/train';
import { readConfig, writeConfig } from '../../dist/runs/config-file.js';
import { expandSweep } from '../../dist/runs/sweep/plan.js';
import { filterOf } from '../../dist/train/filter.js';
import { writeFileAtomic } from '../../dist/io/atomic.js';
import { npzBytes } from '../../dist/io/npz.js';
import { decodeModel, encodeModel } from '../../dist/model/file.js';
import { initialWeights } from '../../dist/fit/network.js';
import { checkpointOf } from './released-runs.js';
import { fixture, VERSIONS } from './versions.js';

const scratch = mkdtempSync(join(tmpdir(), 'imukit-'));
const current = (name) => fixture(name, VERSIONS[name]);
const json = (value) => `${JSON.stringify(value)}\n`;

async function make(name, contents, suffix = '') {
  if (existsSync(current(name) + suffix)) return;
  await writeFileAtomic(current(name) + suffix, await contents());
  console.log(current(name) + suffix);
}

await make('windows.npz', () => {
  const people = simulateDataset({ subjects: 3, seconds: 2, rateHz: 16 });
  const set = cutWindows(people, { window: 16, hop: 16, channels: ['acc'] });
  const { data, shape } = gatherWindows(set);
  const subject = Array.from(set.recordingOf, (index) => set.recordings[index].subject);
  return npzBytes({ ...set, shape, x: [data], y: set.labels, subject });
});
const dataset = await readData(fixture('windows.npz', 1));
const windows = gatherWindows(cutWindows(dataset));

await make('layout.json', () =>
  json({
    version: VERSIONS['layout.json'],
    files: [{ pattern: '*-{subject}.npz', units: { acc: { unit: 'g', scale: 2, offset: -1 } } }],
    classes: { sit: 'rest', walk: null },
  }),
);

await make('config.json', async () => {
  const path = join(scratch, 'config.json');
  await writeConfig(path, {
    ...{ steps: 4, batchSize: 4, seed: 1 },
    modelOptions: { examples: 40, dilations: 1, filters: [4, 4] },
    ...{ testSubjects: ['3'], validationSubjects: ['2'], backend: 'wasm', threads: 1, workers: 0 },
  });
  return readFileSync(path);
});
const config = await readConfig(fixture('config.json', 1));

const { model, metrics } = await train(dataset, config);
const latest = await train(dataset, await readConfig(current('config.json')));
await make('metrics.json', () => json(metrics));
await make(
  'encoder.safetensors',
  async () => (await pretrain(dataset, { ...config, epochs: 1 })).model,
);

await make('checkpoint.safetensors', () => checkpointOf(train, dataset, config, 2));

/** A branch of the layers that have no gradients. */
function featureLayers() {
  const axes = [0, 1, 2];
  const scaling = { mean: [0.5, -1, 9], std: [2, 3, 4] };
  const vectors = [{ columns: axes, up: axes }];
  return [
    {
      kind: 'invariants',
      name: 'invariants',
      inputs: ['input'],
      vectors,
      input: scaling,
      output: scaling,
    },
    { kind: 'rocket', name: 'rocket', dilations: [1] },
    { kind: 'dense', name: 'ridge', units: 2, activation: 'tanh' },
    { kind: 'radial', name: 'radial', units: 2 },
    { kind: 'summary', name: 'summary', inputs: ['invariants'], pairs: [[0, 4]] },
    { kind: 'forest', name: 'forest', trees: 2, splits: 3, classes: 2, floor: 0.5 },
    { kind: 'dense', name: 'statistics', inputs: ['summary'], units: 2, activation: 'tanh' },
  ];
}

/** Every kind of layer, behind a filter, with a decoder and a novelty score. */
function everyLayer() {
  const conv = { kind: 'conv', filters: 4, size: 4, stride: 1, padding: 'same', bias: true };
  const operations = [
    { kind: 'splitChannels' },
    { kind: 'amplify', gain: 2 },
    { ...conv, activation: 'leakyRelu' },
    { kind: 'channelAttention' },
    { kind: 'mergeChannels' },
    { ...conv, stride: 2, padding: 'valid', bias: false },
    { kind: 'batchNorm', activation: 'relu' },
    { kind: 'maxPool', size: 2 },
    { kind: 'dropout', rate: 0.5 },
    { kind: 'flatten' },
    { kind: 'unflatten', time: 4 },
    { kind: 'upsample', time: 6 },
    { kind: 'lstm', units: 3 },
    { kind: 'gru', units: 3, name: 'states' },
    ...['mean', 'max', 'last'].map((mode) => ({
      kind: 'globalPool',
      mode,
      name: mode,
      inputs: ['states'],
    })),
    ...['none', 'add', 'gain'].map((last) => ({
      kind: 'attentionPool',
      hidden: 2,
      last,
      name: last,
      inputs: ['states'],
    })),
    { kind: 'concat', inputs: ['mean', 'max', 'last', 'none', 'add', 'gain'] },
    { kind: 'dense', units: 4, activation: 'tanh', name: 'network' },
    ...featureLayers(),
    { kind: 'concat', inputs: ['network', 'ridge', 'radial', 'forest', 'statistics'] },
    { kind: 'dense', units: dataset.classes.length },
  ];
  const layers = operations.map((layer, index) => ({ name: `layer${index}`, ...layer }));
  const graph = { input: [1, 16, 3], layers };
  const weights = initialWeights(graph, 0);
  // No gain is 0, no norm is idle, and the signal does not fade with depth.
  for (const values of weights.values())
    values.forEach((value, i) => (values[i] = 3 * value || 0.5));
  const set = (name, valueAt) =>
    weights.set(
      name,
      weights.get(name).map((_, at) => valueAt(at)),
    );
  set('rocket.series', (at) => (at % 9 < 2 ? at % 5 : -1));
  set('rocket.biases', Math.sin);
  set('radial.centres', Math.cos);
  set('statistics.kernel', (at) => Math.sin(at) / 20);
  weights.set('forest.roots', Float32Array.of(0, 2));
  weights.set('forest.nodes', Float32Array.of(0, 0, 1, -1, 1, 0, -2, -1, 2, 0, -1, -2));
  const { preprocessing, classes, novelty } = decodeModel(latest.model);
  const decoder = { seconds: [4, 3, 2, 1.5, 1], background: 'sit', longestTake: 5 };
  const filter = filterOf({ lowpassHz: 5 }, preprocessing.rateHz);
  return { graph, weights, classes, decoder, novelty, preprocessing: { ...preprocessing, filter } };
}

const answersOf = async (bytes, method = 'predict') =>
  json([...(await loadModel(bytes))[method](windows)].map((p) => +p.toFixed(6)));
for (const [name, int8] of [
  ['model.safetensors', false],
  ['int8.safetensors', true],
]) {
  await make(name, () => encodeModel(everyLayer(), { int8 }));
  const bytes = readFileSync(current(name));
  await make(name, () => answersOf(bytes), '.json');
  await make(name, () => answersOf(bytes, 'novelty'), '.novelty.json');
}
await make('checkpoint.safetensors', () => answersOf(model), '.json');
await make('config.json', () => answersOf(latest.model), '.json');

await make('augment.json', () => {
  const augment = parseAugment(
    'rotate(maxDegrees=25),oneOf(resample,timeWarp,weights=[3,1]),jitter(p=0.5)',
  );
  return json(augment);
});
await make(
  'augment.json',
  () => {
    const augment = parseAugment(JSON.parse(readFileSync(current('augment.json'), 'utf8')));
    return json(
      [...augment.apply(windows, { seed: 1, epoch: 2 }).data.subarray(0, 192)].map(
        (value) => +value.toFixed(5),
      ),
    );
  },
  '.json',
);

await make('sweep.json', () =>
  json({
    version: VERSIONS['sweep.json'],
    title: 'Rotations',
    data: 'v1-windows.npz',
    base: {
      augment: 'rotate(maxDegrees=$degrees)',
      modelOptions: { examples: 20 },
      steps: 2,
      testSubjects: ['3'],
      validationSubjects: ['2'],
    },
    grid: {
      $degrees: [10],
      'modelOptions.filters': [[4]],
      rate: { slow: { learningRate: 0.001 } },
    },
    seeds: [1, 2],
    rankBy: 'accuracy',
  }),
);
await make(
  'sweep.json',
  async () => {
    const { cells } = await expandSweep(dataset, await readSweep(current('sweep.json')));
    return json(cells.flatMap(({ runs }) => runs.map(({ id }) => `runs/${id}`)));
  },
  '.json',
);
await make('results.json', async () =>
  json(
    await sweep(dataset, join(scratch, 'sweep'), await readSweep(fixture('sweep.json', 1)), {
      jobs: 1,
    }),
  ),
);

await make('bench.json', () => {
  const cli = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
  const saved = JSON.parse(
    execFileSync(process.execPath, [cli, 'bench', '--time-ms', '1', '--json']),
  );
  return json({ ...saved, results: undefined });
});

rmSync(scratch, { recursive: true });
