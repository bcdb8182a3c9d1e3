/** The flags that say how to read DATA, and the notices that reading gives, for every command. */
import { type Command, Option } from 'commander';
import type { Notice } from '../data/notices.js';
import { type ReadOptions, TIME_UNITS } from '../io/options.js';
import { list, positiveNumber } from './arguments.js';
import { tell, warn } from './output.js';

export interface ReadFlags extends Omit<ReadOptions, 'rateHz'> {
  rate?: number;
  inputRate?: number;
}

/** `rate` says what `--rate` does in this command beyond giving the rate of files that state none. */
export function withReadFlags(command: Command, rate = ''): Command {
  const choice = (flags: string, help: string, choices: string[]): Option =>
    new Option(flags, help).choices(choices);
  command.option(
    '--rate <hz>',
    `${rate}${rate && '; also '}the rate of files that have no clock`,
    positiveNumber,
  );
  const options = [
    new Option(
      '--input-rate <hz>',
      'the rate of files that have no clock, where --rate is another',
    ).argParser(positiveNumber),
    new Option(
      '--columns <names>',
      'every column in order (- leaves one out), or OLD=NEW,...',
    ).argParser(list),
    new Option('--units <units>', 'such as acc=g,gyro=deg/s, or acc=g/16384 for counts').argParser(
      list,
    ),
    choice('--time-unit <unit>', 'the unit of a numeric clock', Object.keys(TIME_UNITS)),
    choice('--date-order <order>', 'how to read 01/02/2024', ['dmy', 'mdy']),
    choice('--decimal <mark>', 'the decimal mark', ['.', ',']),
    new Option('--encoding <name>', 'the code page of text that is not Unicode'),
    new Option('--ios', "acceleration has Apple's sign: negate it"),
    new Option('--no-ios', 'keep the sign even where a file declares iOS'),
    new Option('--labels <file>', 'a table of start,end,label or of file,label,subject'),
    choice('--label-clock <clock>', "intervals are on the file's clock, or count from its start", [
      'file',
      'start',
    ]),
    new Option(
      '--pattern <pattern>',
      'labels and subjects in paths, as in "{subject}/{label}_*"; or none',
    ),
  ];
  for (const option of options) command.addOption(option.helpGroup('Reading DATA:'));
  return command;
}

export function readOptions(flags: ReadFlags): ReadOptions {
  const {
    columns,
    units,
    timeUnit,
    dateOrder,
    decimal,
    encoding,
    ios,
    labels,
    labelClock,
    pattern,
  } = flags;
  const rateHz = flags.inputRate ?? flags.rate;
  return {
    rateHz,
    columns,
    units,
    timeUnit,
    dateOrder,
    decimal,
    encoding,
    ios,
    labels,
    labelClock,
    pattern,
  };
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
