import { spawnSync } from 'node:child_process';
import * as tf from '@tensorflow/tfjs';
import {
  createLoader,
  defineTransform,
  gatherWindows,
  InputError,
  parseAugment,
  slidingStarts,
  toTfDataset,
} from 'imukit';
import { expect, test } from 'vitest';
import { expectClose, noise } from '../support/numbers.js';
import { triad } from '../support/signals.js';
import { dies, fails, shift } from './own-transforms.js';

const starts = slidingStarts({ to: 816, length: 32, hop: 16 });
const limits = starts.map(() => 816);
const source = {
  samples: noise(816 * 6),
  channels: [...triad('acc'), ...triad('gyro')],
  rateHz: 50,
  length: 32,
  starts,
  limits,
};
// 50 windows: 40 of class 0, 5 of class 2 and 5 with no label.
const labels = Int32Array.from(starts, (_, i) => (i < 40 ? 0 : i < 45 ? 2 : -1));
const views = [
  undefined,
  parseAugment('resample(minSpeed=0.5,maxSpeed=2),shift,rotate(p=0.5),mixup,jitter', [shift]),
];
const make = (options = {}, from = source) =>
  createLoader(from, { batchSize: 8, workers: 0, ...options });

async function collect(batches) {
  const all = [];
  for await (const batch of batches) all.push(batch);
  return all;
}
const bytes = async (batches) =>
  (await collect(batches)).flatMap(({ views }) =>
    views.map(({ data, labels }) => Buffer.from(data.buffer).toString('base64') + labels),
  );
const visited = async (batches) => (await collect(batches)).flatMap(({ indices }) => [...indices]);
const ascending = (values) => values.toSorted((a, b) => a - b);

test('a seed gives the same bytes with 0, 1 and 2 workers, and on resuming', async () => {
  const wanted = await bytes(make({ views, labels, seed: 3 }).batches({ count: 14 }));
  expect(new Set(wanted).size).toBe(28);
  for (const workers of [0, 1, 2]) {
    const loader = make({ views, labels, seed: 3, workers });
    const [first, second] = await Promise.all([bytes(loader.epoch(0)), bytes(loader.epoch(1))]);
    expect([...first, ...second]).toEqual(wanted);
    expect(await bytes(loader.epoch(1, { startBatch: 3 }))).toEqual(wanted.slice(20));
    expect(await bytes(loader.batches({ start: 5, count: 4 }))).toEqual(wanted.slice(10, 18));
    loader.close();
    await expect(collect(loader.epoch(0))).rejects.toThrow('closed');
  }
  expect(await bytes(make({ views, labels, seed: 4 }).batches({ count: 14 }))).not.toContain(
    wanted[1],
  );
});

test('with the order fixed, epochs, batches and views still draw apart', async () => {
  const silent = { ...source, samples: new Float32Array(816 * 6) };
  const loader = make(
    { views: [parseAugment('jitter'), parseAugment('jitter')], shuffle: false },
    silent,
  );
  expect(new Set(await bytes(loader.batches({ count: 14 }))).size).toBe(28);
});

test('a view is apply on the gathered windows, then the scaling, with one-hot labels', async () => {
  const transform = parseAugment('rotate,timeWarp');
  const scaling = { mean: [1, 2, 3, 4, 5, 6], std: [6, 5, 4, 3, 2, 1] };
  const batches = await collect(make({ views: [transform], scaling, labels, seed: 9 }).epoch(2));
  batches.forEach(({ views: [view], indices }, number) => {
    const { data } = transform.apply(gatherWindows(source, indices), {
      seed: 9,
      epoch: 2,
      offset: 8 * number,
    });
    expectClose(
      view.data,
      data.map((value, i) => (value - scaling.mean[i % 6]) / scaling.std[i % 6]),
    );
    expect([...view.labels]).toEqual(
      [...indices].flatMap((i) => [0, 1, 2].map((k) => Number(labels[i] === k))),
    );
  });
  expect(ascending(batches.flatMap(({ indices }) => [...indices]))).toEqual([...starts.keys()]);
  expect(await visited(make({ dropLast: true }).epoch(0))).toHaveLength(48);
});

test('speeding up reads the recording as far as the limit, and mirrors there', async () => {
  const samples = new Float32Array(30).map((_, i) => Math.floor(i / 3));
  const short = {
    samples,
    channels: triad('acc'),
    rateHz: 50,
    length: 4,
    starts: Uint32Array.of(0, 1),
    limits: Uint32Array.of(10, 6),
  };
  const [batch] = await collect(
    make({ views: [parseAugment('resample(minSpeed=2,maxSpeed=2)')], shuffle: false }, short).epoch(
      0,
    ),
  );
  expect([...batch.views[0].data.filter((_, i) => i % 3 === 0)]).toEqual([0, 2, 4, 6, 1, 3, 5, 3]);
});

test('balanced batches hold each class equally, and repeat only the scarce one', async () => {
  const order = await visited(make({ labels, balanced: true, dropLast: true }).epoch(0));
  for (let at = 0; at < 40; at += 8) {
    expect(ascending(order.slice(at, at + 8).map((i) => labels[i]))).toEqual([
      0, 0, 0, 0, 2, 2, 2, 2,
    ]);
  }
  expect(new Set(order).size).toBe(25);
});

test('shards are equally long and cover the epoch', async () => {
  const parts = await Promise.all(
    [0, 1, 2].map((index) => visited(make({ shard: { index, count: 3 } }).epoch(1))),
  );
  expect(parts.map(({ length }) => length)).toEqual([17, 17, 17]);
  expect(new Set(parts.flat()).size).toBe(50);
});

test.each([0, 2])(
  'with reuse and %i workers, a few buffers go round, and a batch holds until the next',
  async (workers) => {
    const wanted = await collect(make({ views }).batches({ count: 30 }));
    const loader = make({ views, workers, reuse: true });
    const buffers = new Set();
    for await (const batch of loader.batches({ count: 30 })) {
      await new Promise((resolve) => setTimeout(resolve, 2));
      expectClose(batch.views[1].data, wanted.shift().views[1].data, 0);
      buffers.add(batch.views[0].data.byteOffset);
      expect(batch.views[1].data.buffer).toBeInstanceOf(workers ? SharedArrayBuffer : ArrayBuffer);
    }
    loader.close();
    expect(buffers.size).toBe(4 * workers + 1);
  },
);

test('more loops than the ring has slots for, left or abandoned, give the same bytes', async () => {
  const wanted = await bytes(make({ views, labels }).epoch(0));
  const loader = make({ views, labels, workers: 1 });
  for (let i = 0; i < 5; i++) {
    for await (const batch of loader.epoch(1)) if (batch) break;
    await loader.epoch(2).next();
    expect(await bytes(loader.epoch(0))).toEqual(wanted);
  }
  loader.close();
});

test('workers see recordings that were rewritten between epochs', async () => {
  const own = { ...source, samples: source.samples.slice() };
  const loader = make({ views, workers: 1 }, own);
  await collect(loader.epoch(0));
  for (let i = 4; i < own.samples.length; i += 6) own.samples[i] *= 2;
  expect(await bytes(loader.epoch(1))).toEqual(await bytes(make({ views }, own).epoch(1)));
  loader.close();
});

test('any first step on shared recordings gives the same bytes', async () => {
  const specs = ['rotate', 'scale,jitter', 'jitter', 'permute', 'crop', 'mixup', 'mask'];
  const options = { views: specs.map((spec) => parseAugment(spec)) };
  const loader = make({ ...options, workers: 1 });
  expect(await bytes(loader.epoch(0))).toEqual(await bytes(make(options).epoch(0)));
  loader.close();
});

const lost = defineTransform({
  name: 'lost',
  module: new URL('./absent.js', import.meta.url).href,
  apply() {},
});

const restless = defineTransform({
  name: 'restless',
  module: new URL('./starts-a-loader.js', import.meta.url).href,
  apply() {},
});

test.each([
  ['would start workers', restless(), /module of its own/],
  ['dies', dies(), /worker failed.*code 3/],
  ['cannot start', lost(), /worker failed.*absent\.js/],
  ['throws', fails(), /out of luck/],
  ['refuses an option', parseAugment('lowpass(cutoffHz=40)'), InputError],
])('a worker that %s rejects the iteration', async (_, transform, error) => {
  const loader = make({ views: [transform], workers: 2 });
  await expect(collect(loader.epoch(0))).rejects.toThrow(error);
  await expect(collect(loader.epoch(1))).rejects.toThrow(error);
  loader.close();
});

test('leaving a loop early lets the process exit, with no close and no TensorFlow.js', () => {
  const script = `
    import { createRequire } from 'node:module';
    import { createLoader, jitter } from 'imukit';
    const source = { samples: new Float32Array(9), channels: [{}], rateHz: 1, length: 4, starts: Uint32Array.of(0, 5) };
    const make = () => createLoader(source, { batchSize: 1, views: [jitter()], workers: 2 });
    make();
    await make().batches().next();
    for await (const batch of make().batches()) { console.log(batch.views[0].shape.join()); break; }
    console.log(Object.keys(createRequire(process.cwd() + '/').cache).some((path) => path.includes('tensorflow')));`;
  const { status, stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
    timeout: 60_000,
  });
  expect([status, stdout]).toEqual([0, '1,4,1\nfalse\n']);
});

test('tf.data takes a new epoch on each pass, and fitDataset learns from it', async () => {
  await tf.setBackend('cpu');
  const dataset = toTfDataset(tf, make({ labels, reuse: true }));
  const passes = [...(await dataset.toArray()), ...(await dataset.toArray())];
  const wanted = await collect(make({ labels }).batches({ count: 14 }));
  wanted.forEach(({ views: [{ data }] }, i) => expectClose(passes[i].xs.dataSync(), data, 0));
  const layers = [
    tf.layers.flatten({ inputShape: [32, 6] }),
    tf.layers.dense({ units: 3, kernelInitializer: 'zeros' }),
  ];
  const model = tf.sequential({ layers });
  model.compile({ optimizer: 'adam', loss: 'meanSquaredError' });
  const { loss } = (await model.fitDataset(dataset, { epochs: 5, verbose: 0 })).history;
  expect(loss[4]).toBeLessThan(0.8 * loss[0]);
});

test.each([
  [/batchSize/, { batchSize: 0 }],
  [/batchSize must be at most 50/, { batchSize: 51, dropLast: true }],
  [/labels must be given/, { balanced: true }],
  [/labels\[40\]/, { labels, classCount: 2 }],
  [/shard.index/, { shard: { index: 2, count: 2 } }],
  [/scaling.std/, { scaling: { mean: Array(6).fill(0), std: Array(6).fill(0) } }],
  [/no option "worker"/, { worker: 1 }],
  [
    /module: import.meta.url/,
    { workers: 1, views: [defineTransform({ name: 'local', apply() {} })()] },
  ],
])('refuses with %s', (message, options) => {
  expect(() => make(options)).toThrow(message);
});
