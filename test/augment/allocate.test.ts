import { spawnSync } from 'node:child_process';
import { allocate, InputError, parseAugment } from 'imukit';
import { expect, test } from 'vitest';
import { workspaceOf } from '../../dist/wasm/allocate.js';
import { expectClose, noise } from '../support/numbers.js';

const shape = [40, 128, 6];
const length = 40 * 128 * 6;
const ordinary = { data: noise(length), shape, rateHz: 50 };
const MIXED = 'rotate(p=0.5),oneOf(permute,timeWarp,reverse),scale,jitter,someOf(crop,mixup,mask)';

test('gives separate arrays of zeros, which no copy passes through', () => {
  const [data, out] = allocate(length, 2);
  data.fill(1);
  expect(out).toEqual(new Float32Array(length));
  const space = workspaceOf(out);
  const copied = [];
  space.write = (address, values) => void copied.push(values.length);
  out.set = () => void copied.push('out');
  parseAugment('negate,reverse').apply({ data, shape }, { out });
  // The one thing written is the six factors of negate.
  expect(copied).toEqual([6]);
});

test.each([MIXED, 'mixup', 'reverse', 'oneOf(reverse,permute),reverse'])(
  '%s gives the same bits wherever data and out lie, overlapping too',
  (spec) => {
    const augment = parseAugment(spec);
    const wanted = augment.apply(ordinary, { seed: 2 }).data;
    const [room, beside] = allocate(length + 2000, 2);
    const data = room.subarray(1000, -1000);
    const shifted = [0, 999, 1000, 1001, 2000].map((at) => room.subarray(at, at + length));
    for (const out of [...shifted, beside.subarray(2000), allocate(length)[0], undefined]) {
      data.set(ordinary.data);
      expectClose(augment.apply({ ...ordinary, data }, { seed: 2, out }).data, wanted, 0);
    }
    expectClose(augment.apply(ordinary, { seed: 2, out: data }).data, wanted, 0);
  },
);

test('scale fused into jitter gives the bits of the two apart', () => {
  for (const width of [1, 2, 3, 4, 6, 12]) {
    const batch = { data: noise(3 * 23 * width), shape: [3, 23, width] };
    const scaled = parseAugment('scale,jitter(sigma=0)').apply(batch);
    const apart = parseAugment('scale(p=0),jitter').apply(scaled);
    expectClose(parseAugment('scale,jitter').apply(batch).data, apart.data, 0);
  }
});

test('work that outgrows the scratch beside the arrays still runs, and leaves them valid', () => {
  const augment = parseAugment(Array(16).fill('mixup').join());
  const [data] = allocate(length);
  data.set(ordinary.data);
  augment.apply({ data, shape }, { out: data });
  expectClose(data, augment.apply(ordinary).data, 0);
});

test('a kept subarray outlives its array, and dropped arrays are freed', () => {
  const script = `
    import { allocate } from 'imukit';
    const kept = allocate(1000)[0].fill(7).subarray(990);
    const dropped = Array.from({ length: 20 }, () => new WeakRef(allocate(100_000, 2)[0].fill(1).buffer));
    await new Promise((resolve) => setTimeout(resolve));
    gc();
    allocate(1000)[0].fill(3);
    console.log(kept.join(''), dropped.filter((buffer) => buffer.deref()).length);`;
  const flags = ['--expose-gc', '--input-type=module', '-e', script];
  expect(spawnSync(process.execPath, flags, { encoding: 'utf8' }).stdout).toBe('7777777777 0\n');
});

test.each([
  [[-1], /length must be a whole number/],
  [[1.5], /length/],
  [['8'], /length/],
  [[8, 0], /count must be a whole number, 1 or more/],
  [[2 ** 28, 2], /do not fit in 2 GiB/],
])('refuses %j', (given, message) => {
  expect(() => allocate(...given)).toThrow(InputError);
  expect(() => allocate(...given)).toThrow(message);
});
