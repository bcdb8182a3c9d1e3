/** The options of a run: those of the data, of the fit and of the machine, and its repeats. */
import { option } from '../options/declare.js';
import {
  anyNumber,
  boolean,
  count,
  either,
  listOf,
  matching,
  numberWhere,
  oneOf,
  positive,
  text,
  wholeFrom,
  withDefault,
  type ConvertingRule,
} from '../options/rules.js';
import { LABEL_RULES } from '../signal/windows.js';
import { FIT_OPTIONS, MACHINE_OPTIONS } from './fit-options.js';
import { PRESETS, type PresetName } from './presets.js';

const DURATION = /^(\d*\.?\d+) ?(s|m|min|h|)$/;

export function secondsOf(duration: number | string): number {
  const [, amount, unit] = DURATION.exec(String(duration))!;
  return Number(amount) * (unit === 'h' ? 3600 : unit.startsWith('m') ? 60 : 1);
}

const span = either('a whole number of samples, or a duration such as 2.56s', count, text);
const duration = either('a duration such as 90s, 5m or 1h', positive, matching('', DURATION));
const share = numberWhere('above 0 and at most 1', (value) => value > 0 && value <= 1);
const splitKind = matching(
  'subjects, random-windows or counts such as 10/10/10',
  /^(subjects|random-windows|\d+\/\d+\/\d+)$/,
);

const subjects: ConvertingRule<string[] | undefined, (string | number)[]> = {
  ...listOf(either('a name or a number', text, anyNumber)),
  fallback: undefined,
  convert: (names) => names.map(String),
};

const protocol = { topic: 'Who is held out', classifierOnly: true } as const;

const DATA_OPTIONS = {
  window: option(span, {
    topic: 'Windows',
    value: 'length',
    help: 'samples, or a duration',
    usual: "2.56s; less if the labels are brief; or a public data set's own",
  }),
  hop: option(span, {
    topic: 'Windows',
    value: 'length',
    help: 'from one window to the next',
    usual: "half a window; less if the labels are brief; or a public data set's own",
  }),
  // Its flag is --rate, which every command that reads data has.
  rateHz: option(positive),
  channels: option(listOf(text), {
    topic: 'Windows',
    value: 'names',
    help: 'channels, sensors or positions',
    usual: 'the accelerometers and gyroscopes',
  }),
  lowpassHz: option(positive, {
    topic: 'Windows',
    value: 'hz',
    help: 'filter out what is faster, here and on the device',
  }),
  highpassHz: option(positive, {
    topic: 'Windows',
    value: 'hz',
    help: 'filter out what is slower, gravity included',
  }),
  scaling: option(oneOf(['z-score', 'g']), {
    topic: 'Windows',
    value: 'kind',
    help: "z-score by the training side's statistics; or g, which only gives acceleration in g",
  }),
  labelRule: option(oneOf(LABEL_RULES), {
    topic: 'Windows',
    value: 'rule',
    help: `a window's label: ${LABEL_RULES.join(', ')}`,
    usual: 'majority',
  }),
  peaks: option(boolean, {
    topic: 'Windows',
    help: 'centre windows on peaks of acceleration, as for falls',
  }),
  takes: option(
    boolean,
    {
      topic: 'Windows',
      classifierOnly: true,
      help: 'each recording is one example, whatever its length',
      usual: 'if they are short and have one label each',
    },
    {
      topic: 'Windows',
      classifierOnly: true,
      name: 'no-takes',
      help: 'cut even short recordings into windows',
    },
  ),
  background: option(matching('the name of a class', /\S/), {
    topic: 'Windows',
    classifierOnly: true,
    value: 'name',
    help: 'the class that is no event; unlabelled time in labelled recordings joins it',
  }),
  split: option(splitKind, {
    ...protocol,
    value: 'kind',
    help: 'subjects; so many drawn for each side, as 10/10/10; or random-windows, which leaks',
  }),
  testSubjects: option(subjects, {
    topic: 'Who is held out',
    value: 'names',
    help: 'who is tested; or none, for the model that you ship',
    usual: "the data set's official ones, or a fifth",
  }),
  validationSubjects: option(subjects, {
    topic: 'Who is held out',
    value: 'names',
    help: 'who is checked on during training; or none',
    usual: 'a seventh of the rest',
  }),
  labelsPerClass: option(count, {
    ...protocol,
    value: 'n',
    help: 'keep only n training labels of each class',
  }),
  labelFraction: option(share, {
    ...protocol,
    value: 'f',
    help: 'keep only this share of the training labels',
  }),
  fractionOf: option(oneOf(['training', 'all']), {
    ...protocol,
    value: 'what',
    help: 'with random-windows, what --label-fraction is a share of: the training windows, or all',
  }),
  pool: option(oneOf(['positions', 'sensors']), {
    topic: 'Method and model',
    value: 'what',
    help: 'pre-train across positions, or across sensors',
  }),
};

export const TRAIN_OPTIONS = {
  preset: option(oneOf(Object.keys(PRESETS) as PresetName[]), {
    topic: 'Method and model',
    value: 'name',
    help: "a paper's own settings, such as wang-simclr, cheng or hasegawa",
  }),
  ...DATA_OPTIONS,
  ...FIT_OPTIONS,
  budget: option(duration, {
    topic: 'Method and model',
    classifierOnly: true,
    value: 'time',
    help: 'for auto: the time for the search and the final run',
  }),
  novelty: option(
    boolean,
    {
      topic: 'Method and model',
      classifierOnly: true,
      help: 'store the score that predict --unknown needs',
    },
    {
      topic: 'Method and model',
      classifierOnly: true,
      name: 'no-novelty',
      help: 'leave it out, for a smaller model file',
    },
  ),
  maxKb: option(positive, {
    topic: 'Method and model',
    classifierOnly: true,
    value: 'n',
    help: 'choose a model whose int8 C export fits n KB of flash',
  }),
  ...MACHINE_OPTIONS,
};

export const REPEAT_OPTIONS = {
  folds: option(either('2 or more, or loso', wholeFrom(2), oneOf(['loso'])), {
    ...protocol,
    value: 'k',
    help: 'k folds of subjects, or loso to leave one out at a time',
  }),
  trials: option(withDefault(count, 1), {
    ...protocol,
    value: 'n',
    help: 'repeat with the n seeds from --seed on, and report mean and spread',
  }),
};
