import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { quotaCores } from '../../dist/wasm/threads/cores.node.js';
import { Spinner } from '../../dist/wasm/threads/spin.js';

const v1 = (quota) => ({ 'cpu/cpu.cfs_quota_us': quota, 'cpu/cpu.cfs_period_us': '100000\n' });

test.each([
  ['version 2', '0::/\n', { 'cpu.max': '250000 100000\n' }, 2.5],
  ['version 2 with no limit', '0::/\n', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['a tighter parent', '0::/a/b\n', { 'a/cpu.max': '5 10\n', 'a/b/cpu.max': '40 10\n' }, 0.5],
  ['version 1, seen from inside', '3:cpuset:/x\n2:cpu,cpuacct:/docker/f0\n', v1('300000\n'), 3],
  ['version 1 with no limit', '1:cpu:/\n0::/\n', v1('-1\n'), Infinity],
  ['a system without control groups', '', {}, Infinity],
])('reads the quota of %s', (_, groups, files, cores) => {
  const root = mkdtempSync(join(tmpdir(), 'imukit-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const all = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  for (const [path, text] of [...all, ['proc/self/cgroup', groups]]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  expect(quotaCores(root)).toBe(cores);
});

test('a thread stops spinning while it keeps losing its core, and tries again later', () => {
  let [time, tick] = [0, 0.01];
  const spinner = new Spinner(() => (time += tick));
  const sees = () => spinner.changed(Int32Array.of(1), 0, 0);
  expect(spinner.changed(Int32Array.of(0), 0, 0)).toBe(false);
  tick = 4;
  for (let i = 0; i < 5; i++, time += 1000) expect(sees()).toBe(true);
  expect([sees(), sees(), sees(), sees()]).toEqual([true, true, true, false]);
  time += 5000;
  expect(sees()).toBe(true);
});
