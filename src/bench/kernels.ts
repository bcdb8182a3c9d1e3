/** Times the kernel list on one thread, through the public calls. */
import type { Batch } from '../signal/batch.js';
import { createRandom } from '../signal/random.js';
import { allocate } from '../wasm/allocate.js';
import { timeWork, type Timing } from './harness.js';
import { KERNEL_LIST } from './kernel-list.js';

export interface KernelTiming extends Timing {
  name: string;
  windowsPerSecond: number;
  /** Counts the batch once read and once written. */
  gigabytesPerSecond: number;
  /** The speed as a share of that of one plain copy of the batch. */
  shareOfCopy: number;
}

export function benchmarkBatch(): Batch {
  const shape = [256, 128, 6];
  const random = createRandom('benchmark');
  const data = new Float32Array(shape[0] * shape[1] * shape[2]).map(() => random.normal());
  return { data, shape, rateHz: 50 };
}

/** Unless the arrays are `allocated`, the times include the copies in and out. */
export function measureKernels(
  milliseconds: number,
  rows = KERNEL_LIST,
  allocated = false,
): KernelTiming[] {
  const batch = benchmarkBatch();
  const { length } = batch.data;
  const [data, out] = allocated ? allocate(length, 2) : [batch.data, new Float32Array(length)];
  data.set(batch.data);
  batch.data = data;
  const copy = { name: 'copy', ...timeWork(() => out.set(batch.data), milliseconds) };
  let epoch = 0;
  const timings = rows.map((row) => {
    const work = (): Batch =>
      'run' in row ? row.run(batch) : row.transform.apply(batch, { seed: 1, epoch: epoch++, out });
    return { name: row.name, ...timeWork(work, milliseconds) };
  });
  return [copy, ...timings].map((timing) => ({
    ...timing,
    windowsPerSecond: (1e6 * batch.shape[0]) / timing.medianUs,
    gigabytesPerSecond: (2 * out.byteLength) / timing.medianUs / 1000,
    shareOfCopy: copy.medianUs / timing.medianUs,
  }));
}
