// imukit's transforms against plain JavaScript, TensorFlow.js and Python, in one run on one thread.
//
//     node bench/augment.js [SCRIPT]
//
// `python3 SCRIPT kernels` prints the microseconds of each row as JSON; set PYTHON for another
// interpreter. Every figure is the fastest call on 256 windows of 128 x 6.
import { execFileSync } from 'node:child_process';
import { machine, timeWork } from '../dist/bench/harness.js';
import { KERNEL_LIST } from '../dist/bench/kernel-list.js';
import { benchmarkBatch, measureKernels } from '../dist/bench/kernels.js';
import { table } from '../dist/cli/output.js';
import { plainTransforms } from './augment/plain.js';
import { tfjsTransforms } from './augment/tfjs.js';

const MILLISECONDS = 400;

const batch = benchmarkBatch();
const plain = plainTransforms(batch);
const names = Object.keys(plain);
const timeAll = (works) =>
  Object.fromEntries(
    Object.entries(works).map(([name, work]) => [name, timeWork(work, MILLISECONDS / 2).fastestUs]),
  );

const rows = KERNEL_LIST.filter(({ name }) => names.includes(name));
const ours = Object.fromEntries(
  measureKernels(MILLISECONDS, rows).map(({ name, fastestUs }) => [name, fastestUs]),
);
const rivals = {};
if (process.argv[2]) {
  rivals.Python = JSON.parse(
    execFileSync(process.env.PYTHON ?? 'python3', [process.argv[2], 'kernels']),
  );
}
rivals.JavaScript = timeAll(plain);
rivals['TensorFlow.js'] = timeAll(await tfjsTransforms(batch));

function geometricMean(times) {
  const logs = names
    .filter((name) => times[name])
    .map((name) => Math.log(times[name] / ours[name]));
  return Math.exp(logs.reduce((a, b) => a + b) / logs.length);
}
const cells = (times, name) =>
  times[name] ? [times[name].toFixed(0), (times[name] / ours[name]).toFixed(1)] : ['-', '-'];

console.log(`${machine()}; a plain copy takes ${ours.copy.toFixed(1)} µs`);
console.log(
  table([
    ['µs a batch', 'imukit', ...Object.keys(rivals).flatMap((rival) => [rival, 'ratio'])],
    ...names.map((name) => [
      name,
      ours[name].toFixed(1),
      ...Object.values(rivals).flatMap((times) => cells(times, name)),
    ]),
    [
      'geometric mean',
      '',
      ...Object.values(rivals).flatMap((times) => ['', geometricMean(times).toFixed(1)]),
    ],
  ]),
);
