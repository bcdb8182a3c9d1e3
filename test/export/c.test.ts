// The C export, compiled for this machine.
import { exportModel } from 'imukit/export';
import { expect, test } from 'vitest';
import { prepare, runOnHost } from '../../bench/c/run.js';
import { estimateFootprint } from '../../dist/export/c/footprint.js';
import { encodeModel } from '../../dist/model/file.js';
import {
  AWKWARD_CHAINS,
  branchingModel,
  exportedCase,
  needTools,
  referenceFor,
  SANITIZED,
  streamed,
} from '../support/c-export.js';
import { scratchFolder } from '../support/cli.js';
import { featureModel } from '../support/feature-model.js';
import { LAYER_CASES } from '../support/layer-vectors.js';
import { EVERY_NETWORK, untrainedModel } from '../support/models.js';
import { expectClose } from '../support/numbers.js';

const scratch = scratchFolder();

// scipy.signal.butter(3, 0.1, 'highpass', fs=50, output='sos'): its poles are all but on the circle.
const filter = {
  description: 'highpass(cutoffHz=0.1,order=3)',
  sections: [
    [0.9875121748695905, -0.9875121748695905, 0.0, 1.0, -0.9875119299073144, 0.0],
    [1.0, -2.0, 1.0, 1.0, -1.9873554942063336, 0.9875124198318668],
  ],
};

const tiny = (preprocessing) => branchingModel(AWKWARD_CHAINS.slice(0, 1), preprocessing);

test.for(LAYER_CASES)(
  'float32 agrees with PyTorch on %s',
  async ([, { file, batch, probabilities }], context) => {
    needTools(context, 'gcc');
    const { folder, exact } = await exportedCase(scratch, file, { start: batch.data, hop: 2 });
    const run = runOnHost(folder, ['-std=c99', '-O0']);
    expectClose(run.window.probabilities, probabilities, 1e-5);
    expect(streamed(run)).toEqual(exact);
  },
);

test.each(EVERY_NETWORK)(
  'the exact model of float32 agrees with the runtime on %s',
  async (name) => {
    const { exact, runtime } = await referenceFor(untrainedModel(name, { time: 64, channels: 3 }), {
      results: 1,
    });
    expectClose(exact, runtime, 1e-5);
  },
);

test.for([
  ['float32', false, 1e-5],
  ['int8', true, 0.06],
])(
  '%s with branches and a filter is clean, and equals its exact model',
  async ([, int8, tolerance], context) => {
    needTools(context, 'gcc');
    const file = branchingModel(AWKWARD_CHAINS, { filter });
    const { folder, exact, runtime, footprint } = await exportedCase(scratch, file, {
      int8,
      results: 40,
    });
    const run = runOnHost(folder, SANITIZED);
    expect(streamed(run)).toEqual(exact);
    expect([...run.window.probabilities]).toEqual(exact.slice(0, 5));
    expectClose(exact, runtime, tolerance);
    // The windows must differ by much more than that, or any network would pass.
    const firstClass = runtime.filter((_, index) => index % 5 === 0);
    expect(Math.max(...firstClass) - Math.min(...firstClass)).toBeGreaterThan(4 * tolerance);
    expect(
      estimateFootprint(file.graph, { int8, classes: file.classes, filterSections: 2 }),
    ).toEqual(footprint);
  },
);

test.for([
  [3, false],
  [21, false],
  [40, false],
  [40, true],
])(
  'features, MiniRocket and trees agree with the runtime on %i samples (int8: %s)',
  async ([time, int8], context) => {
    needTools(context, 'gcc');
    // The first window is constant.
    const start = Array(6 * time).fill(0.3);
    const { folder, exact, runtime } = await exportedCase(scratch, featureModel(time), {
      int8,
      start,
      results: 16,
    });
    expect(streamed(runOnHost(folder, SANITIZED.with(1, '-O0')))).toEqual(exact);
    expectClose(exact, runtime, int8 ? 0.02 : 1e-4);
  },
);

test.for([1, 12, 50])(
  'a stream with IMUKIT_HOP defined as %i equals whole windows',
  async (hop, context) => {
    needTools(context, 'gcc');
    const file = tiny({ filter });
    const { folder } = await exportedCase(scratch, file, { int8: true });
    const { samples, exact } = await referenceFor(file, { int8: true, hop });
    prepare(folder, [], samples);
    expect(
      streamed(runOnHost(folder, ['-O0', '-fsanitize=address', `-DIMUKIT_HOP=${hop}`])),
    ).toEqual(exact);
  },
);

test('it compiles as C++, and class names stay text', async (context) => {
  needTools(context, 'g++');
  const classes = ['a "b" \\', '*/ ??/ %s', 'ходьба 🚶1', 'two\nlines\t7', '@name@ $& \x7f'];
  const channels = tiny().preprocessing.channels.map((channel) => ({
    ...channel,
    unit: '*/ /* ??/\n\\',
  }));
  const { folder, exact } = await exportedCase(
    scratch,
    { ...tiny({ channels }), classes },
    { int8: true },
  );
  const run = runOnHost(folder, ['-std=c++11', '-O0'], 'g++');
  expect(run.classes).toEqual(classes);
  expect(streamed(run)).toEqual(exact);
});

test('a sample with a NaN spoils its window, and a stream leaves it out', async (context) => {
  needTools(context, 'gcc');
  const { folder, samples, exact } = await exportedCase(scratch, tiny({ filter }), { int8: true });
  prepare(
    folder,
    [],
    [...samples.slice(0, 10), 1, 2, NaN, 4, 5, 3e38, 0, 0, 0, 0, ...samples.slice(10)],
  );
  const run = runOnHost(folder, SANITIZED);
  expect([...run.window.probabilities]).toEqual(Array(5).fill(NaN));
  expect(streamed(run)).toEqual(exact);
});

test('the largest sums that weights allow do not overflow', async (context) => {
  needTools(context, 'gcc');
  const wide = { kind: 'conv', stride: 1, padding: 'valid', bias: true, activation: 'relu' };
  const file = branchingModel([
    [{ ...wide, filters: 40, size: 1 }, { ...wide, filters: 2, size: 40 }, { kind: 'flatten' }],
  ]);
  for (const name of ['0/conv0.kernel', '0/conv1.kernel']) file.weights.get(name).fill(0.01);
  file.weights.get('0/conv0.bias').fill(0);
  const { folder, exact } = await exportedCase(scratch, file, {
    int8: true,
    start: Array(45 * 5).fill(1e6),
  });
  expect(streamed(runOnHost(folder, SANITIZED))).toEqual(exact);
});

test('a name replaces imukit everywhere', async () => {
  const { files } = await exportModel(encodeModel(tiny()), { format: 'c', name: 'wrist' });
  expect(files.map(({ path }) => path)).toEqual(['wrist.c', 'wrist.h']);
  const text = files.map(({ bytes }) => Buffer.from(bytes).toString()).join('');
  expect(text.replaceAll('written by imukit export', '')).not.toMatch(/imukit|@/i);
  expect(text).toMatch(/#define WRIST_WINDOW 45[^]*void wrist_predict\(/);
});

test.each([
  [{ name: '2fast' }, {}, /cannot start C names/],
  [{ name: 'a-b' }, {}, /cannot start C names/],
  [{ name: 'math' }, {}, /hide the system's header/],
  [{ hop: 0 }, {}, /--hop 0 is no length/],
  [{ format: 'onnx', name: 'x' }, {}, /--name is for the formats c and arduino/],
  [{ format: 'tflite' }, {}, /no export format "tflite"/],
  [{ calibrate: 'walk.csv' }, {}, /takes a data set/],
  [{ testSubjects: ['1'] }, {}, /--calibrate/],
  [{}, { classes: [] }, /encoder/],
  [{}, { classes: ['a\0b', 'b', 'c', 'd', 'e'] }, /cannot be a C string/],
])('it refuses %j %j', async (options, changes, message) => {
  await expect(
    exportModel(encodeModel({ ...tiny(), ...changes }), { format: 'c', ...options }),
  ).rejects.toThrow(message);
});
