import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { imukit, scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/numbers.js';

const folder = scratchFolder();
const path = (name) => join(folder, name);
// Two subjects of 64 rows, half in each class: acc_x tells the class and acc_y the subject.
const rows = [1, 2].flatMap((subject) =>
  Array.from(
    { length: 64 },
    (_, t) => `${t / 50},${t >> 5},${subject},9.8,${t < 32 ? '<b>sit' : 'walk'},${subject}`,
  ),
);
writeFileSync(path('in.csv'), ['time,acc_x,acc_y,acc_z,label,subject', ...rows].join('\n'));

const augment = (spec, out, ...more) =>
  imukit([
    'augment',
    path('in.csv'),
    '--augment',
    spec,
    '--out',
    path(out),
    '--window',
    '8',
    '--hop',
    '8',
    ...more,
  ]);

function floatsOf(npy) {
  return new Float32Array(npy.slice(10 + npy[8] + 256 * npy[9]).buffer);
}

test('writes the same copies as CSV and as .npz, with a picture in which names stay text', () => {
  const { stdout } = augment(
    'negate,jitter',
    'a.npz',
    '--copies',
    '2',
    '--json',
    '--plot',
    path('a.svg'),
  );
  expect(JSON.parse(stdout)).toMatchObject({ shape: [32, 8, 3], augment: 'negate,jitter' });
  augment('negate,jitter', 'a.csv', '--copies', '2');
  const [header, ...lines] = readFileSync(path('a.csv'), 'utf8').trim().split('\n');
  expect(header).toBe('time,acc_x,acc_y,acc_z,label,subject,window,copy');
  expect(lines.at(-1)).toMatch(/^0\.14,-.*,walk,2,15,1$/);
  const x = floatsOf(unzipSync(readFileSync(path('a.npz')))['x.npy']);
  expect(Float32Array.from(lines.flatMap((line) => line.split(',').slice(1, 4)))).toEqual(x);
  expect(x.subarray(0, 384)).not.toEqual(x.subarray(384));
  expect(readFileSync(path('a.svg'), 'utf8')).toMatch(/^<svg[^]*&lt;b&gt;sit, acc/);
});

test('mixing writes weights, and stays within a subject', () => {
  augment('mixup', 'b.npz');
  const arrays = unzipSync(readFileSync(path('b.npz')));
  const [x, y] = [floatsOf(arrays['x.npy']), floatsOf(arrays['y.npy'])];
  expectClose(
    y.filter((_, i) => i % 2 === 1),
    x.filter((_, i) => i % 24 === 0),
  );
  expect(y.some((weight) => weight > 0 && weight < 1)).toBe(true);
  expect([...x.filter((_, i) => i % 24 === 1)]).toEqual([...Array(8).fill(1), ...Array(8).fill(2)]);
});

test.each([
  ['rotat', 'c.npz', /no transform "rotat"/],
  ['lowpass(cutoffHz=30)', 'c.npz', /Nyquist/],
  ['jitter', 'c.txt', /--out.*\.npz/],
])('%s to %s exits 2 and writes nothing', (spec, out, message) => {
  const { status, stderr } = augment(spec, out);
  expect([status, existsSync(path(out))]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test('bench prints every measure, and compares with a saved result', () => {
  const saved = JSON.parse(imukit(['bench', 'kernels', '--time-ms', '1', '--json']).stdout);
  const row = saved.results.find(({ name }) => name === 'jitter');
  expect(row.windowsPerSecond * row.medianUs).toBeCloseTo(256e6, 0);
  writeFileSync(path('saved.json'), JSON.stringify({ ...saved, times: { jitter: 1e9 } }));
  const { stdout } = imukit(['bench', '--time-ms', '1', '--compare', path('saved.json')]);
  expect(stdout).toMatch(/spread +windows\/s +GB\/s +of copy speed[^]*jitter +[\d.]+ x faster/);
  expect(imukit(['bench', 'loader', '--compare', path('saved.json')]).status).toBe(2);
});
