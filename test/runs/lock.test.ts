import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from 'imukit';
import { pretrainInFolder, sweep, trainInFolder } from 'imukit/runs';
import { expect, test } from 'vitest';
import { withLock } from '../../dist/runs/lock.js';
import { CLI, scratchFolder } from '../support/cli.js';
import { testIf, works } from '../support/needs.js';
import { SMALL_DATA, SMALL_RUN } from '../support/runs.js';

const scratch = scratchFolder();
const RUN = { ...SMALL_RUN, steps: 2 };
const enter = (folder) => withLock(folder, async () => readdirSync(folder).length);

test.each([
  ['train', (out) => trainInFolder(SMALL_DATA, out, RUN, { overwrite: true })],
  ['pretrain', (out) => pretrainInFolder(SMALL_DATA, out, RUN, { resume: true })],
  ['sweep', (out) => sweep(SMALL_DATA, out, { base: RUN })],
])('%s refuses a folder that is in use, and writes nothing', async (name, run) => {
  const out = join(scratch, name, 'run');
  const error = await withLock(out, () => run(out).catch((thrown) => thrown));
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(`in use by another run (process ${process.pid})`);
  expect(existsSync(join(scratch, name))).toBe(false);
});

test('runs that start at once are never in the folder together', async () => {
  const out = join(scratch, 'race');
  mkdirSync(out);
  let [inside, most] = [0, 0];
  const work = async () => {
    most = Math.max(most, ++inside);
    await new Promise((resume) => setTimeout(resume, 200));
    inside--;
  };
  await Promise.allSettled([1, 2, 3].map(() => withLock(out, work)));
  expect([most, readdirSync(out)]).toEqual([1, []]);
});

test('the command exits 2 while a process holds the folder, and a killed one holds nothing', async () => {
  const out = join(scratch, 'held');
  const script = `
    const { withLock } = await import(${JSON.stringify(new URL('../../dist/runs/lock.js', import.meta.url))});
    await withLock(process.argv[1], () => new Promise(() => (console.log(), setInterval(() => {}, 1000))));`;
  const holder = spawn(process.execPath, ['--input-type=module', '-e', script, out]);
  try {
    await once(holder.stdout, 'data');
    const second = spawnSync(process.execPath, [CLI, 'train', 'data.csv', '--out', out]);
    expect([second.status, `${second.stderr}`]).toEqual([2, expect.stringContaining('in use')]);
  } finally {
    holder.kill('SIGKILL');
  }
  await once(holder, 'close');
  expect(readdirSync(out)).toHaveLength(1);
  expect(await enter(out)).toBe(1);
  expect(readdirSync(out)).toEqual([]);
});

test("another machine's lock holds until it has gone untouched for a minute", async () => {
  const out = join(scratch, 'shared');
  const lock = join(out, '.lock-elsewhere-1-1-a');
  mkdirSync(out);
  writeFileSync(lock, '');
  await expect(enter(out)).rejects.toThrow(/another machine/);
  const before = new Date(Date.now() - 61_000);
  utimesSync(lock, before, before);
  expect(await enter(out)).toBe(1);
});

const UNSHARE = ['--user', '--map-root-user', '--pid', '--fork', '--mount-proc'];

testIf(works('unshare', [...UNSHARE, 'true']), 'unshare cannot make a PID namespace')(
  'a run in another PID namespace, with the same hostname, leaves a living holder its lock',
  async () => {
    const out = join(scratch, 'container');
    const command = [process.execPath, CLI, 'train', 'data.csv', '--out', out];
    const second = await withLock(out, async () => spawnSync('unshare', [...UNSHARE, ...command]));
    expect([second.status, `${second.stderr}`]).toEqual([2, expect.stringContaining('in use')]);
  },
);
