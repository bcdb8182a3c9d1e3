#!/usr/bin/env node
/** The `imukit` command. Exit status: 0 done, 2 bad input or usage, 1 otherwise. */
import { tell } from './output.js';
import { runCommandLine } from './program.js';
import { widenVectors } from './wide-vectors.js';

widenVectors();

process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, closes the pipe. That is no failure.
  if (code === 'EPIPE') process.exit();
  const reasons: Record<string, string> = {
    ENOSPC: 'there is no room left on the disk',
    EBADF: 'it is not open for writing',
  };
  tell(`error: standard output cannot be written: ${reasons[code ?? ''] ?? message}.`);
  process.exit(1);
});
// Progress that nobody can read is no reason to lose the work.
process.stderr.on('error', () => {});

await runCommandLine(process.argv.slice(2));
