import { spawnSync } from 'node:child_process';
import { test } from 'vitest';

/** Whether a program is installed and ends well with these arguments. */
export function works(program: string, args = ['--version'], options = {}) {
  return spawnSync(program, args, { stdio: 'ignore', timeout: 60_000, ...options }).status === 0;
}

/** `test`, with its `each` and `for`. Unless `available`, every test skips and gives the reason. */
export function testIf(available: boolean, reason: string) {
  if (available) return test;
  const skip = (context) => context.skip(reason);
  const table = (cases) => (name) => test.for(cases)(name, (_, context) => skip(context));
  return Object.assign((name) => test(name, skip), { each: table, for: table });
}
