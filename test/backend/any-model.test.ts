// After useBackend('wasm'), plain TensorFlow.js code must give what its CPU backend gives.
import * as tf from '@tensorflow/tfjs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectClose } from '../support/numbers.js';
import { noiseTensor, switchTo } from '../support/training.js';

async function expectSameAsCpu(shapes: number[][], run, tolerance = 2e-5) {
  const results = [];
  for (const backend of ['cpu', 'wasm']) {
    await switchTo(backend);
    const before = tf.memory().numTensors;
    tf.tidy(() => {
      const inputs = shapes.map((shape, seed) => noiseTensor(shape, seed));
      const y = run(...inputs);
      const gradients = tf.grads(run)(inputs, noiseTensor(y.shape, 9));
      results.push([y, ...gradients].map((tensor) => [tensor.shape, tensor.dataSync()]));
    });
    expect(tf.memory().numTensors).toBe(before);
  }
  results[0].forEach(([shape, values], index) => {
    expect(results[1][index][0]).toEqual(shape);
    expectClose(results[1][index][1], values, tolerance, index ? `gradient ${index}` : 'y');
  });
}

const upTo = (max: number) => fc.integer({ min: 1, max });
const pair = (max: number) => fc.tuple(upTo(max), upTo(max));
const padding = fc.constantFrom('same', 'valid');
const check = (record, body, numRuns = 40) =>
  fc.assert(fc.asyncProperty(fc.record(record), body), { seed: 1, numRuns });

test('conv2d of any size, stride and padding', () =>
  check(
    {
      images: upTo(3),
      extra: pair(9),
      size: pair(4),
      channels: pair(19),
      strides: pair(3),
      pad: fc.constantFrom('same', 'valid', 1),
    },
    ({ images, extra, size, channels, strides, pad }) =>
      expectSameAsCpu(
        [
          [images, size[0] + extra[0] - 1, size[1] + extra[1] - 1, channels[0]],
          [...size, ...channels],
        ],
        (x, kernel) => tf.conv2d(x, kernel, strides, pad),
      ),
  ));

test('conv1d wide enough for Winograd, with every kernel length', async () => {
  for (let size = 3; size <= 17; size++) {
    const shapes = [
      [size % 3 ? 3 : 37, size + (size % 5) + 2, size % 2 ? 16 : 20],
      [size, size % 2 ? 16 : 20, size % 3 ? 36 : 16],
    ];
    for (const pad of ['same', 'valid']) {
      await expectSameAsCpu(shapes, (x, kernel) => tf.conv1d(x, kernel, 1, pad));
    }
  }
});

test.each([
  ['few channels', [3, 40, 6], [24, 6, 32]],
  ['an odd count of channels', [2, 21, 11], [5, 11, 16]],
  ['a long kernel', [3, 50, 32], [16, 32, 36]],
  ['a long kernel with a fifth tap', [2, 53, 36], [21, 36, 32]],
  ['more groups than a tile', [1, 59, 32], [26, 32, 32]],
])('conv1d by Winograd with %s', async (_, ...shapes) => {
  for (const pad of ['same', 'valid']) {
    await expectSameAsCpu(shapes, (x, kernel) => tf.conv1d(x, kernel, 1, pad));
  }
});

test('a dilated convolution, which has no gradient on the CPU backend', async () => {
  const results = [];
  for (const backend of ['cpu', 'wasm']) {
    await switchTo(backend);
    results.push(
      tf
        .conv2d(
          noiseTensor([2, 9, 8, 3], 1),
          noiseTensor([3, 2, 3, 5], 2),
          1,
          'same',
          'NHWC',
          [2, 3],
        )
        .dataSync(),
    );
  }
  expectClose(results[1], results[0]);
});

test('a dilated convolution has the gradients of one whose kernel is spread out with zeros', async () => {
  await switchTo('wasm');
  const inputs = [noiseTensor([3, 20, 16], 1), noiseTensor([3, 16, 16], 2)];
  const spread = (kernel) =>
    tf
      .pad(kernel.expandDims(1), [
        [0, 0],
        [0, 3],
        [0, 0],
        [0, 0],
      ])
      .reshape([12, 16, 16])
      .slice(0, 9);
  for (const [pad, steps] of [
    ['same', 20],
    ['valid', 12],
  ]) {
    const dy = noiseTensor([3, steps, 16], 3);
    const wanted = tf.grads((x, kernel) => tf.conv1d(x, spread(kernel), 1, pad))(inputs, dy);
    tf.grads((x, kernel) => tf.conv1d(x, kernel, 1, pad, 'NWC', 4))(inputs, dy).forEach(
      (gradient, index) => expectClose(gradient.dataSync(), wanted[index].dataSync(), 2e-5),
    );
  }
});

test.each(['linear', 'relu', 'relu6'])(
  'fused convolution and product with %s',
  async (activation) => {
    await expectSameAsCpu([[2, 5, 6, 3], [3, 3, 3, 5], [5]], (x, filter, bias) =>
      tf.fused.conv2d({ x, filter, bias, strides: 2, pad: 'same', activation }),
    );
    await expectSameAsCpu([[7, 5], [5, 3], [3]], (a, b, bias) =>
      tf.fused.matMul({ a, b, bias, activation }),
    );
  },
);

test('depthwise convolution', () =>
  check(
    { size: pair(3), channels: pair(3), stride: upTo(2), pad: padding },
    ({ size, channels, stride, pad }) =>
      expectSameAsCpu(
        [
          [2, 6, 7, channels[0]],
          [...size, ...channels],
        ],
        (x, kernel) => tf.depthwiseConv2d(x, kernel, stride, pad),
      ),
    12,
  ));

test('matMul, transposed either way and in batches', () =>
  check(
    {
      outer: fc.constantFrom([], [3]),
      rows: upTo(140),
      depth: upTo(600),
      columns: upTo(140),
      flipA: fc.boolean(),
      flipB: fc.boolean(),
    },
    ({ outer, rows, depth, columns, flipA, flipB }) =>
      expectSameAsCpu(
        [
          [...outer, ...(flipA ? [depth, rows] : [rows, depth])],
          [...outer, ...(flipB ? [columns, depth] : [depth, columns])],
        ],
        (a, b) => tf.matMul(a, b, flipA, flipB),
      ),
    20,
  ));

test.each(['maxPool', 'avgPool'])('%s of any size, on negative values', (pool) =>
  check(
    { size: pair(4), strides: pair(3), channels: upTo(9), pad: padding },
    ({ size, strides, channels, pad }) =>
      expectSameAsCpu([[2, 7, 8, channels]], (x) => tf[pool](tf.sub(x, 2), size, strides, pad)),
  ),
);

test('pooling [-3, -1] gives the gradient [0, 1]', async () => {
  await switchTo('wasm');
  const gradient = tf.grad((x) => tf.maxPool(x, [1, 2], 1, 'valid'))(
    tf.tensor([-3, -1], [1, 1, 2, 1]),
  );
  expect([...gradient.dataSync()]).toEqual([0, 1]);
});

test.each([1, 2])(
  '3-D convolution and pooling of stride %i, on negative values',
  async (stride) => {
    await expectSameAsCpu(
      [
        [2, 4, 5, 3, 2],
        [2, 3, 2, 2, 3],
      ],
      (x, kernel) => tf.conv3d(x, kernel, stride, 'same'),
    );
    await expectSameAsCpu([[2, 4, 5, 3, 2]], (x) => tf.maxPool3d(tf.sub(x, 2), 3, stride, 'same'));
  },
);

test.each([0, 1, 2])('gather along axis %i, with repeats', (axis) =>
  expectSameAsCpu([[4, 5, 3]], (x) => tf.gather(x, [2, 0, 2, 1], axis)),
);

test.each([1, 2])('gather along axis %i, with its own indices for each item', (axis) =>
  expectSameAsCpu([[3, 4, 5, 2]], (x) =>
    tf.gather(
      x,
      [
        [0, 1],
        [1, 1],
        [3, 2],
      ],
      axis,
      1,
    ),
  ),
);

test('sums, means, maxima and transposes over any axes', () =>
  check(
    {
      order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
      count: upTo(4),
      keep: fc.boolean(),
    },
    async ({ order, count, keep }) => {
      await expectSameAsCpu([[3, 130, 2, 5]], (x) => tf.transpose(x, order));
      for (const reduce of [tf.sum, tf.mean, tf.max]) {
        await expectSameAsCpu([[3, 130, 2, 5]], (x) =>
          reduce(x, order.slice(0, count).sort(), keep),
        );
      }
    },
    25,
  ));

test('tanh keeps its relative precision from tiny values to huge ones', async () => {
  await switchTo('wasm');
  const values = Float32Array.from({ length: 401 }, (_, i) => (-1) ** i * 10 ** (i / 40 - 8));
  const ratios = tf
    .tanh(values)
    .dataSync()
    .map((y, i) => y / Math.tanh(values[i]));
  expectClose(
    ratios,
    values.map(() => 1),
    1e-6,
  );
});

test('a layers model takes the same steps as on the CPU', async () => {
  const results = [];
  for (const backend of ['cpu', 'wasm']) {
    await switchTo(backend);
    const model = tf.sequential({
      layers: [
        tf.layers.conv1d({
          inputShape: [33, 3],
          filters: 16,
          kernelSize: 4,
          strides: 2,
          padding: 'same',
        }),
        tf.layers.batchNormalization(),
        tf.layers.maxPooling1d({ poolSize: 2 }),
        tf.layers.conv1d({ filters: 16, kernelSize: 3, activation: 'relu' }),
        tf.layers.lstm({ units: 5, returnSequences: true, recurrentInitializer: 'zeros' }),
        tf.layers.globalMaxPooling1d(),
        tf.layers.dense({ units: 3, activation: 'softmax' }),
      ],
    });
    model.setWeights(
      model.getWeights().map(({ shape }, seed) => noiseTensor(shape, seed).mul(0.3)),
    );
    model.compile({ optimizer: tf.train.momentum(0.5, 0.9), loss: 'categoricalCrossentropy' });
    const y = tf.oneHot([0, 1, 2, 0, 1, 2], 3);
    const { history } = await model.fit(noiseTensor([6, 33, 3], 1), y, {
      epochs: 16,
      shuffle: false,
      verbose: 0,
    });
    results.push(history.loss);
  }
  expectClose(results[1], results[0], 1e-4);
  expect(results[1][15]).toBeLessThan(0.9 * results[1][0]);
});

test('a tensor too large for wasm memory is refused with the fix', async () => {
  await switchTo('wasm');
  const [x, kernel] = [tf.zeros([1, 2 ** 16, 1]), tf.zeros([1, 1, 2 ** 14])];
  expect(() => tf.conv1d(x, kernel, 1, 'same')).toThrow(/4 GB.*--batch-size/);
});
