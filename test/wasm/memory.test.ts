import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { CLI, scratchFolder } from '../support/cli.js';
import { testIf } from '../support/needs.js';
import { writeTable } from '../support/runs.js';

const scratch = scratchFolder();

testIf(process.platform === 'linux', 'ulimit -v is a limit of Linux')(
  'under a limit on address space, the error gives the cause and the fix',
  () => {
    const args = [
      CLI,
      'train',
      writeTable(join(scratch, 'people.csv')),
      '--out',
      join(scratch, 'run'),
    ];
    const script = 'ulimit -v 4000000 && exec "$0" "$@"';
    const { status, stderr } = spawnSync('bash', ['-c', script, process.execPath, ...args]);
    expect([status, `${stderr}`]).toEqual([
      1,
      expect.stringMatching(/error: .*address space.*ulimit -v unlimited/),
    ]);
  },
);
