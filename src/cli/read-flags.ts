/** The flags that say how to read DATA, and the notices that reading gives, for every command. */
import { type Command, Option } from 'commander';
import type { Notice } from '../data/notices.js';
import { READ_OPTIONS, type ReadOption, type ReadOptions } from '../io/options.js';
import { list, positiveNumber } from './arguments.js';
import { tell, warn } from './output.js';

export interface ReadFlags extends Omit<ReadOptions, 'rateHz' | 'channels'> {
  rate?: number;
}

function flagsOf({ takes, flag, help, helpIfOff }: ReadOption): Option[] {
  if (!flag) return [];
  const option = new Option(flag, help);
  if (typeof takes !== 'string') option.choices(takes);
  if (takes === 'positive') option.argParser(positiveNumber);
  if (takes === 'list') option.argParser(list);
  return helpIfOff ? [option, new Option(flag.replace('--', '--no-'), helpIfOff)] : [option];
}

/** `rate` says what `--rate` does in this command beyond giving the rate of files that state none. */
export function withReadFlags(command: Command, rate = ''): Command {
  command.option(
    '--rate <hz>',
    `${rate}${rate && '; also '}the rate of files that have no clock`,
    positiveNumber,
  );
  for (const option of Object.values<ReadOption>(READ_OPTIONS).flatMap(flagsOf))
    command.addOption(option.helpGroup('Reading DATA:'));
  return command;
}

export function readOptions(flags: ReadFlags): ReadOptions {
  const given = Object.entries(flags).filter(([name]) => name in READ_OPTIONS);
  return { ...Object.fromEntries(given), rateHz: flags.inputRate ?? flags.rate };
}

const told = new Set<string>();

/** Prints those not printed before, so a command that streams may call it as often as it likes. */
export function tellNotices(notices: readonly Notice[]): void {
  for (const { level, message } of notices) {
    if (told.has(message)) continue;
    told.add(message);
    if (level === 'warning') warn(message);
    else tell(`${level === 'repair' ? 'repaired' : 'note'}: ${message}`);
  }
}
