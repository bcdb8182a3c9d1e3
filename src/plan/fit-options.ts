/** The options that shape a model, as data that can come from flags, a file or a queue. */
import { BACKEND_NAMES } from '../backend/names.js';
import { CLASSICAL_NAMES, HYBRID_AUGMENT } from '../classical/recipes.js';
import { workerCount } from '../loader/workers.js';
import { BACKBONE_NAMES } from '../model/backbones/index.js';
import { group, type Checked } from '../options/check.js';
import { option } from '../options/declare.js';
import {
  anyNumber,
  belowOne,
  boolean,
  count,
  either,
  json,
  listOf,
  numberFrom,
  oneOf,
  recordOf,
  text,
  wholeFrom,
  withDefault,
  type JSONType,
} from '../options/rules.js';
import { METHOD_NAMES } from './methods.js';
import { RECIPE_OPTIONS } from '../fit/recipe.js';

/** A crop stretched back and a small rotation: what another wearer's pace and strap would do. */
export const DEFAULT_AUGMENT = 'crop,rotate(maxDegrees=25)';
export const DEFAULT_MODEL = 'hybrid';
/** For the methods that are about a network. */
export const DEFAULT_NETWORK = 'cnn';

/** Goes up when a default changes what a run trains. A stored config keeps the defaults of its version. */
export const DEFAULTS_VERSION = 2;

export const MODEL_NAMES = [...BACKBONE_NAMES, ...CLASSICAL_NAMES];

const topic = 'Method and model';
const classifier = { topic, classifierOnly: true } as const;

const modelOption = either(
  'a number, a list of numbers, true or false',
  anyNumber,
  boolean,
  listOf(anyNumber),
);

export const FIT_OPTIONS = {
  // Its flag is declared in train/options.ts, where it may also be `auto`.
  method: option(withDefault(oneOf(METHOD_NAMES), 'supervised')),
  methodOptions: option(recordOf<JSONType>(json), {
    topic,
    name: 'method-option',
    value: 'name=value',
    help: 'such as temperature=0.2; may be repeated',
  }),
  model: option(oneOf(MODEL_NAMES), {
    topic,
    value: 'name',
    help: MODEL_NAMES.join(', '),
    usual: `${DEFAULT_MODEL}, or ${DEFAULT_NETWORK} for a method that is about a network`,
  }),
  modelOptions: option(recordOf(modelOption), {
    topic,
    name: 'model-option',
    value: 'name=value',
    help: 'such as filters=16,32,64; may be repeated',
  }),
  augment: option(text, {
    topic,
    value: 'spec',
    help: 'transforms, drawn afresh for each window of each step; or none',
    usual: `${HYBRID_AUGMENT} for hybrid, ${DEFAULT_AUGMENT} for a network`,
  }),
  init: option(withDefault(oneOf(['pytorch', 'keras']), 'pytorch'), {
    topic,
    value: 'name',
    help: "draw a network's first weights as pytorch or keras does",
  }),
  ...RECIPE_OPTIONS,
  /** The same options for the pre-training stage of a method that has one. */
  pretraining: option(
    group(RECIPE_OPTIONS),
    {
      ...classifier,
      name: 'pretrain-epochs',
      part: 'epochs',
      value: 'n',
      help: 'epochs of pre-training',
    },
    {
      ...classifier,
      name: 'pretrain-batch-size',
      part: 'batchSize',
      value: 'n',
      help: 'windows in a step of pre-training',
    },
  ),
  labelSmoothing: option(withDefault(belowOne, 0.1), {
    ...classifier,
    value: 'f',
    help: "the share of a label's weight that is spread over all classes",
  }),
  balance: option(withDefault(numberFrom(0, 1), 0.5), {
    ...classifier,
    value: 'f',
    help: "a class's weight in the loss is its share to the power of -f",
  }),
  freeze: option(withDefault(boolean, false), {
    ...classifier,
    help: 'keep a pre-trained encoder fixed, and train only the classifier',
  }),
  probeSteps: option(withDefault(wholeFrom(0), 150), {
    ...classifier,
    value: 'n',
    help: 'train only the classifier for the first n steps of fine-tuning, and at most a third of them',
  }),
  hiddenUnits: option(withDefault(wholeFrom(0), 0), {
    ...classifier,
    value: 'n',
    help: 'give the classifier a hidden layer; 0 makes it linear',
  }),
  seed: option(withDefault(wholeFrom(0), 0), {
    topic: 'Optimising',
    value: 'n',
    help: 'decides every draw: subjects, labels, weights, batches and augmentation',
  }),
  defaults: option(withDefault(wholeFrom(1, DEFAULTS_VERSION), DEFAULTS_VERSION), {
    topic,
    value: 'version',
    help: 'take the defaults of this version; a config file has those of its own',
  }),
};

export type FitOptions = Checked<typeof FIT_OPTIONS>;

/** Options that change the speed of a run. On one backend, they do not change its result. */
export const MACHINE_OPTIONS = {
  backend: option(oneOf(BACKEND_NAMES), {
    topic: 'Machine',
    value: 'name',
    help: BACKEND_NAMES.join(', '),
    usual: 'auto',
  }),
  threads: option(count, { topic: 'Machine', value: 'n', help: 'for wasm', usual: 'every core' }),
  workers: option(withDefault(workerCount, 0), {
    topic: 'Machine',
    value: 'n',
    help: 'threads that make batches',
  }),
};
