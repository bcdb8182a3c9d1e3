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
