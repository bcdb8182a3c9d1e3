// What a run would train, for each kind of data, method, model, size and version. It is read off as the
// run reaches its first step, so nothing is trained. What the second release resolved is in
// fixtures/v2-plans.json, written once from a built checkout of it by:
//
//   node test/compatibility/released-plans.js CHECKOUT
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { fixture } from './versions.js';

const TINY = { modelOptions: { filters: [4, 4] } };
const FEW = { labelsPerClass: 2 };
const SELF_TRAINING = { ...FEW, method: 'self-training', methodOptions: { rounds: 1 } };

const FOR_ALL_DATA = [
  {},
  { model: 'cnn', ...TINY },
  { model: 'forest' },
  { modelOptions: { dilations: 1, filters: [4] }, epochs: 3 },
  { augment: 'jitter', balance: 0.2, patience: 2 },
  { maxKb: 24 },
  { method: 'simclr', model: 'hybrid', ...TINY },
  { split: '2/1/2' },
];

const FOR_STREAMS = [
  ...['deep-supervision', 'cos', 'dar-ffe', 'ensemble', 'simclr', 'moco', 'multitask', 'cpc'].map(
    (method) => ({ method }),
  ),
  ...['wang', 'wang-simclr', 'wang-moco', 'cheng', 'hasegawa', 'qian-multitask'].map((preset) => ({
    ...{ preset, model: 'cnn', ...TINY, window: 32, rateHz: 16 },
  })),
  { preset: 'wang-simclr', method: 'moco', model: 'cnn', steps: 5 },
  { method: 'cpc', modelOptions: { units: 8 }, augment: 'jitter' },
  { method: 'simclr', freeze: true, pretraining: { epochs: 2 }, ...TINY },
  { method: 'simclr', pool: 'sensors', channels: ['acc'], ...TINY },
  { method: 'multitask', methodOptions: { taskWeights: [1, 1, 1, 1, 2, 2, 2, 2] }, ...TINY },
  { method: 'cos', methodOptions: { unlabelled: true }, ...FEW, ...TINY },
  SELF_TRAINING,
  { model: 'rocket', scaling: 'g' },
  { modelOptions: { network: 0 } },
  { maxKb: 12, model: 'cnn' },
  { maxKb: 200 },
  { pretrain: true, ...TINY },
  { pretrain: true, preset: 'wang-moco', model: 'cnn', epochs: 2 },
  { pretrain: true, method: 'multitask', testSubjects: [], ...TINY },
];

const FOR_ONE_KIND = {
  stream: FOR_STREAMS,
  takes: [{ takes: true, model: 'hybrid' }, { takes: false, window: 8 }, SELF_TRAINING],
  'ready-cut': [{ from: true }, { from: true, freeze: true }, { from: true, takes: true }],
};

export const CASES = ['stream', 'brief', 'bouts', 'takes', 'ready-cut'].flatMap((kind) =>
  [...FOR_ALL_DATA, ...(FOR_ONE_KIND[kind] ?? [])].map((options) => ({ kind, options })),
);

export const nameOf = ({ kind, options }, defaults) =>
  `${kind} ${JSON.stringify({ ...options, defaults })}`;

/** Each stretch of one label as a recording of its own. */
function asTakes(dataset) {
  const recordings = dataset.recordings.flatMap((one) =>
    dataset.classes.map((_, label) => {
      const [from, to] = [one.labels.indexOf(label), one.labels.lastIndexOf(label) + 1];
      const labels = one.labels.slice(from, to);
      return { ...one, samples: one.samples.slice(6 * from, 6 * to), labels };
    }),
  );
  return { ...dataset, recordings };
}

/** Gives a function from a case and a version to what the build in `checkout` would train. */
export async function resolverOf(checkout) {
  const load = (path) => import(pathToFileURL(resolve(checkout, 'dist', path)));
  const { simulateDataset } = await load('index.js');
  const { readData } = await load('io/index.js');
  const { pretrain, train } = await load('train/index.js');
  const { Loop } = await load('fit/loop.js');
  const { stepCountsOf } = await load('fit/batches.js');
  const { Learner } = await load('classical/learner.js');
  const people = (seconds) => simulateDataset({ subjects: 5, seconds, rateHz: 16 });
  const data = {
    stream: people(4),
    brief: people(1.5),
    bouts: people(12),
    takes: asTakes(people(1.5)),
    'ready-cut': await readData(fixture('windows.npz', 1)),
  };
  const encoder = readFileSync(fixture('encoder.safetensors', 1));

  const stageOf = (stage) => {
    const { optimizer, learningRate, schedule, weightDecay, momentum, clipNorm } = stage.recipe;
    const { steps, batchSize, probed } = stepCountsOf(stage);
    const views = stage.feeds.flatMap((feed) => feed.views.map((view) => `${view ?? 'none'}`));
    const recipe = [optimizer, learningRate, schedule, weightDecay, momentum, clipNorm];
    return [stage.name, steps, batchSize, probed, ...recipe, ...views].join(' ');
  };

  return async ({ kind, options: { pretrain: unlabelled, from, ...options } }, defaults) => {
    const [found, stopper] = [{}, new AbortController()];
    const [{ runStages }, { sample }] = [Loop.prototype, Learner.prototype];
    Loop.prototype.runStages = async function (stages) {
      const shapes = [...this.context.variables].map(([name, { shape }]) => `${name} ${shape}`);
      found.fingerprint = this.state.fingerprint;
      found.weights = createHash('sha256').update(shapes.join()).digest('hex').slice(0, 8);
      found.stages = stages.map(stageOf);
      stopper.abort();
      return [];
    };
    Learner.prototype.sample = function (labelled, share) {
      const { recipe, augment } = this.settings;
      const { ridge, forest, networkGain, examples, features } = recipe;
      const gains = [ridge.gain, forest.gain, networkGain];
      const text = [...gains, examples, features.dilations, augment ?? 'none'].join(' ');
      // Self-training labels windows with a share of the examples, before any model is fitted.
      found[share ? 'labelling' : 'classical'] = text;
      if (share) return sample.call(this, labelled, share);
      stopper.abort();
      throw stopper.signal.reason;
    };
    const onStart = ({ windows: { length, hop, rateHz }, split, takes, background }) => {
      const sides = Object.values(split).map((side) => `${side.subjects}:${side.labelled}`);
      found.data = [length, hop, rateHz, ...sides, takes && 'takes', background].join(' ').trim();
    };
    try {
      await (unlabelled ? pretrain : train)(data[kind], {
        ...{ backend: 'wasm', threads: 1, defaults, signal: stopper.signal },
        ...{ onStart, onCheckpoint() {}, ...options },
        ...(kind === 'bouts' && { background: 'sit' }),
        ...(from && { from: encoder, testSubjects: ['3'] }),
      });
    } catch (error) {
      if (error.name === 'InputError') return { refused: error.message };
      if (!stopper.signal.aborted) throw error;
    } finally {
      [Loop.prototype.runStages, Learner.prototype.sample] = [runStages, sample];
    }
    return found;
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const resolved = await resolverOf(process.argv[2]);
  const recorded = {};
  for (const one of CASES)
    for (const version of [1, 2]) recorded[nameOf(one, version)] = await resolved(one, version);
  writeFileSync(fixture('plans.json', 2), `${JSON.stringify(recorded)}\n`, { flag: 'wx' });
}
