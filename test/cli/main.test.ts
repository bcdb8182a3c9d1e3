import { closeSync, existsSync, openSync } from 'node:fs';
import { expect, test } from 'vitest';
import { METHODS } from '../../dist/fit/methods/index.js';
import { imukit } from '../support/cli.js';

test('an unknown flag gets one message and status 2', () => {
  const { status, stdout, stderr } = imukit(['--colour']);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain("unknown option '--colour'");
});

test('asking for help is no failure', () => {
  const { status, stdout } = imukit(['--help']);
  expect(status).toBe(0);
  expect(stdout).toContain('Usage: imukit');
});

test('help names the methods that each command can run', () => {
  const words = (...args) => imukit(args).stdout.split(/[\s,]+/);
  expect(words('train', '--help')).toEqual(expect.arrayContaining(Object.keys(METHODS)));
  expect(new Set(words('help', 'pretrain').filter((word) => word in METHODS))).toEqual(
    new Set(Object.keys(METHODS).filter((name) => METHODS[name].pretext)),
  );
});

test.skipIf(!existsSync('/dev/full')).each([
  ['/dev/full', 'w', 'there is no room left on the disk'],
  ['/dev/null', 'r', 'it is not open for writing'],
])('standard output on %s (%s) gives one line', (path, mode, reason) => {
  const output = openSync(path, mode);
  const { status, stderr } = imukit(['--help'], { stdio: ['ignore', output, 'pipe'] });
  closeSync(output);
  expect([status, stderr]).toEqual([1, `error: standard output cannot be written: ${reason}.\n`]);
});
