import { spawnSync } from 'node:child_process';
import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { CLI, scratchFolder } from '../support/cli.js';
import { testIf, works } from '../support/needs.js';
import { ROOT } from '../support/samples.js';

const cwd = scratchFolder();
const HAS_TORCH = 'import importlib.util as u, sys; sys.exit(not u.find_spec("torch"))';
const python = ['/usr/bin/python3', 'python3'].find((one) => works(one, ['-c', HAS_TORCH]));
const withTorch = testIf(python !== undefined, "needs PyTorch, such as Debian's python3-torch");

withTorch('a PyTorch model learns from streamed batches, and is right on new people', () => {
  spawnSync(process.execPath, [join(ROOT, 'examples/simulate-phones.js'), 'train'], { cwd });
  mkdirSync(join(cwd, 'test'));
  for (const name of ['ann', 'ben']) renameSync(join(cwd, 'train', name), join(cwd, 'test', name));
  const env = {
    ...process.env,
    IMUKIT: `"${process.execPath}" "${CLI}"`,
    OMP_NUM_THREADS: '1',
    OPENBLAS_NUM_THREADS: '1',
  };
  const script = join(ROOT, 'examples/pytorch/train.py');
  const { status, stdout, stderr } = spawnSync(python, [script, 'train', 'test'], {
    cwd,
    env,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  expect(Number(/Test accuracy: ([\d.]+)/.exec(stdout)[1])).toBeGreaterThan(0.7);
});
