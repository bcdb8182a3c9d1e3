#!/usr/bin/env node
/** The `imukit` command. Exit status: 0 done, 2 bad input or usage, 1 otherwise. */
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { COMMANDS } from './commands/index.js';
import { tell } from './output.js';
import { widenVectors } from './wide-vectors.js';

widenVectors();

const manifest = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
) as { version: string; description: string };

const program = new Command('imukit')
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();
for (const command of COMMANDS) program.addCommand(command.exitOverride());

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

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const debugging = process.env.IMUKIT_DEBUG !== undefined;
    tell(
      `error: ${error instanceof Error ? (debugging ? error.stack : error.message) : String(error)}`,
    );
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
