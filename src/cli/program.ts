/** The `imukit` command, apart from the process that runs it. */
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { COMMANDS } from './commands/index.js';
import { tell } from './output.js';

const manifest = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
) as { version: string; description: string };

const program = new Command('imukit')
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();
for (const command of COMMANDS) program.addCommand(command.exitOverride());

/** Sets `process.exitCode` on a failure: 2 for bad input or usage, and 1 otherwise. */
export async function runCommandLine(args: readonly string[]): Promise<void> {
  try {
    await program.parseAsync(args, { from: 'user' });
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
}
