/** The flags of `train` and `pretrain`. Their values are checked with the config that they make. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { RunConfig } from '../runs/config-file.js';
import { BACKBONE_NAMES } from '../model/backbones/index.js';
import {
  count,
  fraction,
  list,
  nonNegativeNumber,
  positiveNumber,
  wholeNumber,
} from './arguments.js';
import type { OutputFlags } from './output.js';
import { readOptions, withReadFlags, type ReadFlags } from './read-flags.js';

export interface TrainFlags extends OutputFlags, ReadFlags {
  out: string;
  config?: string;
  resume?: boolean;
  overwrite?: boolean;
  [flag: string]: unknown;
}

type Flag = [flags: string, help: string, parse?: (text: string, previous: never) => unknown];

function subjects(text: string): string[] {
  return text === 'none' ? [] : list(text);
}

/** `name=value`, where the value is JSON, numbers between commas, or else text. */
function namedValue(text: string, previous: object = {}): object {
  const [, name, value] = /^(\w+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Give name=value.');
  for (const json of [value, `[${value}]`]) {
    try {
      return { ...previous, [name]: JSON.parse(json) as unknown };
    } catch {
      continue;
    }
  }
  return { ...previous, [name]: value };
}

const WINDOWS: Flag[] = [
  ['--window <length>', 'samples, or a duration such as 2.56s (the default)'],
  ['--hop <length>', 'from one window to the next (default: half a window)'],
  ['--channels <names>', 'channels, sensors or positions (default: acc and gyro)', list],
  ['--lowpass-hz <hz>', 'filter out what is faster, here and on the device', positiveNumber],
  ['--highpass-hz <hz>', 'filter out what is slower, gravity included', positiveNumber],
  ['--label-rule <rule>', "a window's label: majority, last or pure"],
  ['--peaks', 'centre windows on peaks of acceleration, as for falls'],
];

const SUBJECTS: Flag[] = [
  [
    '--test-subjects <names>',
    "default: the data set's official ones, or a fifth; or none",
    subjects,
  ],
  ['--validation-subjects <names>', 'default: a seventh of the rest; or none', subjects],
];

const PROTOCOL: Flag[] = [
  [
    '--split <kind>',
    'subjects; so many drawn for each side, as 10/10/10; or random-windows, which leaks',
  ],
  [
    '--folds <k>',
    'k folds of subjects, or loso to leave one out at a time',
    (text) => (text === 'loso' ? text : count(text)),
  ],
  ['--trials <n>', 'repeat with n seeds, and report mean and spread', count],
  ['--labels-per-class <n>', 'keep only n training labels of each class', count],
  ['--label-fraction <f>', 'keep only this share of the training labels', fraction],
];

const NETWORK: Flag[] = [
  ['--method-option <name=value>', 'such as temperature=0.2; may be repeated', namedValue],
  ['--model <name>', `${BACKBONE_NAMES.join(', ')} (default: cnn)`],
  ['--model-option <name=value>', 'such as filters=16,32,64; may be repeated', namedValue],
  ['--augment <spec>', 'such as "rotate(maxDegrees=25),resample", or none'],
  ['--preset <name>', "a paper's own settings, such as wang-simclr, cheng or hasegawa"],
  ['--pool <what>', 'pre-train across positions, or across sensors'],
];

const CLASSIFIER: Flag[] = [
  ['--budget <time>', 'for auto: the time for the search and the final run (default: 5m)'],
  ['--from <encoder>', 'start from the folder that pretrain wrote'],
  ['--freeze', 'keep a pre-trained encoder fixed, and train only the classifier'],
  ['--hidden-units <n>', 'give the classifier a hidden layer', wholeNumber],
  ['--pretrain-epochs <n>', 'epochs of pre-training', count],
  ['--pretrain-batch-size <n>', 'windows in a step of pre-training', count],
  ['--label-smoothing <f>', 'default: 0.1', fraction],
  ['--balance <f>', 'from 0, windows weigh the same, to 1, classes do (default: 0.5)', fraction],
];

const OPTIMISING: Flag[] = [
  ['--epochs <n>', 'default: follows from the amount of data', count],
  ['--steps <n>', 'an exact length, in place of --epochs', count],
  ['--batch-size <n>', 'windows in a step', count],
  ['--optimizer <name>', 'adamw (the default), adam or sgd'],
  ['--learning-rate <rate>', 'its peak', positiveNumber],
  ['--schedule <name>', 'one-cycle (the default), cosine, step or constant'],
  ['--weight-decay <f>', 'default: 0.01', nonNegativeNumber],
  ['--momentum <f>', 'default: 0.9', fraction],
  ['--clip-norm <norm>', 'limit the norm of the gradients', nonNegativeNumber],
  ['--average', 'keep the mean of the weights over the last fifth of the steps'],
  ['--patience <n>', 'stop after n checks on the validation subjects bring no gain', count],
  ['--seed <n>', 'default: 0', wholeNumber],
];

const MACHINE: Flag[] = [
  ['--backend <name>', 'auto (the default), wasm, cuda or webgpu'],
  ['--threads <n>', 'for wasm (default: every core)', count],
  ['--workers <n>', "the loader's (default: 1)", wholeNumber],
];

/** The methods load TensorFlow.js, so they are fetched only when this command's help is asked for. */
async function methodsHelp(command: Command, classifies: boolean): Promise<string> {
  const words = process.argv.slice(2);
  const helping = words.some((word) => ['help', '--help', '-h'].includes(word));
  if (!helping || !words.includes(command.name())) return '';
  const { METHODS } = await import('../fit/methods/index.js');
  const names = Object.entries(METHODS).flatMap(([name, method]) =>
    classifies || 'pretext' in method ? [name] : [],
  );
  return `${names.join(', ')}${classifies ? ', auto (default: supervised)' : ' (default: simclr)'}`;
}

/** Pre-training has no classifier and no test. */
export async function withTrainFlags(command: Command, classifies: boolean): Promise<Command> {
  command
    .argument('<data...>', 'files, folders or zips of recordings')
    .requiredOption('--out <folder>', 'where the run goes')
    .option(
      '--config <file>',
      'options as JSON, such as the config.json of a run; flags come first',
    )
    .option('--resume', 'go on with the run in the folder')
    .option('--overwrite', 'replace the run in the folder');
  const groups: Record<string, Flag[]> = {
    'Method and model:': [
      ['--method <name>', await methodsHelp(command, classifies)],
      ...NETWORK,
      ...(classifies ? CLASSIFIER : []),
    ],
    'Windows:': WINDOWS,
    'Who is held out:': [...SUBJECTS, ...(classifies ? PROTOCOL : [])],
    'Optimising:': OPTIMISING,
    'Machine:': MACHINE,
  };
  for (const [group, flags] of Object.entries(groups)) {
    for (const [names, help, parse] of flags) {
      const option = new Option(names, help).helpGroup(group);
      command.addOption(
        parse ? option.argParser(parse as (text: string, previous: unknown) => unknown) : option,
      );
    }
  }
  return withReadFlags(command, 'the rate that the model works at');
}

function given<Values extends object>(values: Values): Values | undefined {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? (Object.fromEntries(entries) as Values) : undefined;
}

/** A flag has its option's name, but for these. `names` are the options that there are. */
export function configIn(flags: TrainFlags, names: readonly string[]): RunConfig {
  return {
    ...given({
      ...Object.fromEntries(names.map((name) => [name, flags[name]])),
      rateHz: flags.rate,
      methodOptions: flags.methodOption,
      modelOptions: flags.modelOption,
      pretraining: given({ epochs: flags.pretrainEpochs, batchSize: flags.pretrainBatchSize }),
      read: given(readOptions(flags)),
    }),
  } as RunConfig;
}
