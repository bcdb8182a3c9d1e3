// imukit's transforms against PyTorch and SciPy, plain JavaScript and TensorFlow.js, on one thread.
//
//     node bench/augment.js [SCRIPT]
//
// SCRIPT stands in for bench/peers/peers.py. Every figure is the fastest call on 256 windows of
// 128 x 6, in a process that has used every transform.
import { timeWork } from '../dist/bench/harness.js';
import { KERNEL_LIST } from '../dist/bench/kernel-list.js';
import { benchmarkBatch, measureKernels } from '../dist/bench/kernels.js';
import { plainTransforms } from './augment/plain.js';
import { tfjsTransforms } from './augment/tfjs.js';
import { runPeer } from './peers/index.js';
import { medianOfRounds, printTable, times, whole } from './rounds.js';

/** As long as the Python side takes over a row. */
const MILLISECONDS = 400;

const batch = benchmarkBatch();
const [plain, tfjs] = [plainTransforms(batch), await tfjsTransforms(batch)];
const names = Object.keys(plain);
const rows = KERNEL_LIST.filter(({ name }) => names.includes(name));

const timeAll = (works) =>
  Object.fromEntries(
    Object.entries(works).map(([name, work]) => [name, timeWork(work, 80).fastestUs]),
  );
const timeOurs = (allocated) =>
  Object.fromEntries(
    measureKernels(MILLISECONDS, rows, allocated).map(({ name, fastestUs }) => [name, fastestUs]),
  );

for (const { transform } of KERNEL_LIST) transform?.apply(batch);
const { python, allocated, ordinary, ...others } = await medianOfRounds(() => ({
  python: runPeer('kernels', process.argv[2]),
  allocated: timeOurs(true),
  ordinary: timeOurs(false),
  plain: timeAll(plain),
  tfjs: timeAll(tfjs),
}));

function meanRatio(slower, faster) {
  const logs = names
    .filter((name) => slower[name])
    .map((name) => Math.log(slower[name] / faster[name]));
  return `${Math.exp(logs.reduce((a, b) => a + b) / logs.length).toFixed(2)} x`;
}
const cell = (column, name) =>
  column[name] ? `${whole(column[name])} (${times(python[name] / column[name])})` : '-';
const columns = [allocated, ordinary];

printTable(`Microseconds a batch; a plain copy takes ${ordinary.copy.toFixed(1)}`, [
  [
    '',
    'PyTorch and SciPy',
    'imukit, allocated',
    'imukit, ordinary arrays',
    'plain JavaScript',
    'TensorFlow.js ops',
  ],
  ...names.map((name) => [
    name === 'pipeline' ? name : `\`${name}\``,
    whole(python[name]),
    ...columns.map((column) => cell(column, name)),
    ...Object.values(others).map((column) => (column[name] ? whole(column[name]) : '-')),
  ]),
  ['geometric mean', '', ...columns.map((column) => `**${meanRatio(python, column)}**`), '', ''],
]);
