import { expect, test } from 'vitest';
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
