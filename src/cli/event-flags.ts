/** The flags for takes and events that `predict` and `evaluate` share. */
import type { Command } from 'commander';
import type { DecodingOptions } from '../runtime/decoder-plan.js';
import { fraction, nonNegativeNumber } from './arguments.js';

export interface EventFlags {
  events?: boolean;
  takes?: boolean;
  sensitivity?: number;
  lag?: number;
}

export function withEventFlags(command: Command): Command {
  return command
    .option(
      '--sensitivity <level>',
      'from 0 to 1: higher misses fewer events and raises more false alarms (default: 0.5)',
      fraction,
    )
    .option(
      '--lag <seconds>',
      "how long a live decision on an event waits for later windows (default: the model's)",
      nonNegativeNumber,
    )
    .option('--takes', 'each recording is one example (default: short ones, for a model of takes)')
    .option('--no-takes', 'cut even short recordings into windows');
}

export function eventOptions(
  flags: EventFlags,
): Pick<EventFlags, 'events' | 'takes'> & DecodingOptions {
  const { events, takes, sensitivity, lag } = flags;
  return { events, takes, sensitivity, lagSeconds: lag };
}
