import { allocate } from 'imukit';
import { expect, test } from 'vitest';
import { KERNEL_LIST } from '../../dist/bench/kernel-list.js';
import { RateChanger } from '../../dist/signal/rate-changer.js';
import { workspace } from '../../dist/wasm/workspace.js';
import { expectClose, noise } from '../support/numbers.js';
import { FUNCTIONS, TRANSFORMS } from './reference.js';

// Lengths and widths below, at and above the vector's, and batches that end in part of a tile.
const SHAPES = [
  ...[1, 2, 3, 4, 5, 7, 8, 9, 16, 17].flatMap((time) =>
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 13].map((width) => [3, time, width]),
  ),
  [11, 128, 6],
  ...[1, 2, 4, 12].map((width) => [2, 83, width]),
  [3, 51, 45],
  [2, 250, 3],
];

// Every block starts as NaN, which shows a read of what was never written, and ends in a fence.
const FENCE = 12345.5;
const space = workspace();
const [reserve, scoped] = [space.reserve.bind(space), space.scoped.bind(space)];
const fences = [];
space.reserve = (count) => {
  const address = reserve(count);
  space
    .view(address, count + 16)
    .fill(NaN)
    .fill(FENCE, count);
  fences.push(address + 4 * count);
  return address;
};
space.scoped = (work) => {
  const before = fences.length;
  const result = scoped(work);
  const broken = fences
    .splice(before)
    .some((fence) => space.view(fence, 16).some((value) => value !== FENCE));
  if (broken) throw new Error('A kernel wrote outside its output.');
  return result;
};
const unused = new Set(Object.keys(space.kernels));
space.kernels = Object.fromEntries(
  Object.entries(space.kernels).map(([name, kernel]) => [
    name,
    (...values) => (unused.delete(name), kernel(...values)),
  ]),
);

const allocated = allocate(10_000, 2);

function windowsOf({ data, shape: [windows, time, width] }) {
  const row = (index) => [...data.subarray(index * width, (index + 1) * width)];
  return Array.from({ length: windows }, (_, w) =>
    Array.from({ length: time }, (_, t) => row(w * time + t)),
  );
}

function expected({ name, transform }, batch) {
  const windows = windowsOf(batch);
  if (name === 'changeRate') {
    const changer = new RateChanger(batch.shape[2], 50, 20);
    return windows.map((x) => [...changer.push(x.flat()), ...changer.flush()]);
  }
  if (!transform) return windows.map(FUNCTIONS[name]);
  const { options = {} } = transform.toJSON();
  const level = options.multiplicative ? 1 : 0;
  const flat = transform.apply({ ...batch, data: batch.data.map(() => level) }, { seed: 7 });
  const noises = windowsOf({ ...flat, data: flat.data.map((value) => value - level) });
  return transform
    .drawn(batch, { seed: 7 })
    .map((steps, w) =>
      steps.reduce(
        (x, step) =>
          TRANSFORMS[step.name](x, step.values, options, { batch: windows, noise: noises[w] }),
        windows[w],
      ),
    );
}

test.each(KERNEL_LIST)(
  '$name matches its reference, in place too, and stays inside its output',
  (row) => {
    for (const shape of SHAPES) {
      const length = shape[0] * shape[1] * shape[2];
      const batch = { data: noise(length, length), shape, rateHz: 50 };
      const fenced = new Float32Array(length + 2).fill(FENCE);
      const result =
        row.transform?.apply(batch, { seed: 7, out: fenced.subarray(1, -1) }) ?? row.run(batch);
      // Positions are float32, so on white noise the error grows with the window.
      expectClose(
        result.data,
        expected(row, batch).flat(2),
        1e-5 + 1e-6 * shape[1],
        shape.join('x'),
      );
      expectClose(batch.data, noise(length, length), 0, 'the input');
      if (!row.transform) continue;
      expect([fenced[0], fenced.at(-1)]).toEqual([FENCE, FENCE]);
      expectClose(
        row.transform.apply(batch, { seed: 7, out: batch.data }).data,
        result.data,
        0,
        'in place',
      );
      const [data, out] = allocated.map((array) =>
        array.fill(FENCE, 0, length + 2).subarray(1, length + 1),
      );
      data.set(noise(length, length));
      for (const target of [out, undefined, data]) {
        const where = row.transform.apply({ ...batch, data }, { seed: 7, out: target }).data;
        expectClose(where, result.data, 0, 'allocated');
      }
      const all = new Float32Array(data.buffer);
      const edges = [data, out].flatMap(({ byteOffset: at }) => [
        all[at / 4 - 1],
        all[at / 4 + length],
      ]);
      expect(edges).toEqual(Array(4).fill(FENCE));
    }
  },
);

test('the list reaches every kernel', () => {
  const batch = { data: noise(2 * 32 * 6), shape: [2, 32, 6], rateHz: 50 };
  for (const row of KERNEL_LIST) void (row.transform?.apply(batch) ?? row.run(batch));
  // The loader alone gathers and scales, and its tests cover that.
  expect([...unused].sort()).toEqual(['gatherWindows', 'standardize']);
});
