import { zipSync } from 'fflate';
import { readData } from 'imukit/io';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { noise } from '../support/numbers.js';
import { readText, warningsOf, writeFiles } from '../support/recordings.js';

const root = scratchFolder();
const WINDOWS = 8;
const RANDOM = noise(2 ** 16);

function npy(shape: number[], values) {
  const isText = typeof values[0] === 'string';
  const header = `{'descr': '${isText ? '|S8' : '<f4'}', 'fortran_order': False, 'shape': (${shape},), }\n`;
  const data = isText
    ? Buffer.from(values.map((value) => value.padEnd(8, '\0')).join(''))
    : Buffer.from(Float32Array.from(values).buffer);
  const start = Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0`, 'latin1');
  return Buffer.concat([start, Buffer.from(header), data]);
}

const SIGNALS = {
  noise: (w, t, c) => RANDOM[(w * 128 + t) * 64 + c],
  motion: (w, t, c) => 5 * RANDOM[c] + Math.sin(t / 4 + 9 * RANDOM[100 * w + c]),
  ramp: (w, t, c) => (w * 128 + t) * 64 + c,
};
const indices = (count) => Array.from({ length: count }, (_, index) => index);
const names = (count) => indices(count).map((index) => `c${index}`);

function arrays(signal, time, channels, channelsFirst) {
  const [rows, columns] = channelsFirst ? [channels, time] : [time, channels];
  const at = (w, i, j) => (channelsFirst ? SIGNALS[signal](w, j, i) : SIGNALS[signal](w, i, j));
  const values = indices(WINDOWS).flatMap((w) =>
    indices(rows).flatMap((i) => indices(columns).map((j) => at(w, i, j))),
  );
  return { 'x.npy': npy([WINDOWS, rows, columns], values) };
}

function expectWindows(dataset, signal, time, channels) {
  const last = indices(time).flatMap((t) => indices(channels).map((c) => SIGNALS[signal](7, t, c)));
  expect([dataset.channels.length, dataset.recordings.length]).toEqual([channels, WINDOWS]);
  expect(dataset.recordings[7].samples).toEqual(Float32Array.from(last));
}

const read = (files, options = {}) => readText(root, zipSync(files), options, 'a.npz');

test.for([
  ['noise', 128, 18, true],
  ['noise', 128, 18, false],
  ['ramp', 128, 18, true],
  ['ramp', 128, 18, false],
  ['motion', 24, 60, true],
  ['motion', 24, 60, false],
  ['motion', 45, 45, true],
] as const)('%s of %i samples and %i channels, channels first: %s', async (row) => {
  const [signal, time, channels, first] = row;
  const dataset = await read(arrays(signal, time, channels, first));
  expectWindows(dataset, signal, time, channels);
  expect(warningsOf(dataset).includes('channels before')).toBe(first);
});

test.for([true, false])('names and labels settle it, with channels first: %s', async (first) => {
  const x = arrays('noise', 16, 40, first);
  const channels = { 'channels.npy': npy([40], names(40)) };
  const y = { 'y.npy': npy([WINDOWS, 16], Array(WINDOWS * 16).fill(2)) };
  const datasets = [
    await read({ ...x, ...channels }),
    await readData(writeFiles(root, { ...x, ...channels })),
    await read(x, { columns: names(40) }),
    await read({ ...x, ...y }),
  ];
  for (const dataset of datasets) expectWindows(dataset, 'noise', 16, 40);
  expect(datasets[0].channels.map(({ name }) => name)).toEqual(names(40));
});

test('what nothing settles is refused by cause', async () => {
  const x = arrays('noise', 32, 24, true);
  await expect(read(x)).rejects.toThrow(/24 channels of 32 samples or 24 samples.*--columns/);
  await expect(read({ ...x, 'channels.npy': npy([5], names(5)) })).rejects.toThrow(
    /names 5 channels, which fits neither/,
  );
});

test('arrays that are no samples do not stop a folder, unless they are all that it has', async () => {
  const side = { 'means.npy': npy([3], [1, 2, 3]) };
  const dataset = await readData(writeFiles(root, { ...side, ...arrays('noise', 16, 3, false) }));
  expect(warningsOf(dataset)).toMatch(/means\.npy: passed over/);
  await expect(readData(writeFiles(root, side))).rejects.toThrow(
    /means\.npy has an x of the shape/,
  );
});
