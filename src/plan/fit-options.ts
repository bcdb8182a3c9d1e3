/** The options that shape a model, as data that can come from flags, a file or a queue. */
import { BACKEND_NAMES } from '../backend/names.js';
import { CLASSICAL_NAMES } from '../classical/recipes.js';
import { workerCount } from '../loader/workers.js';
import { BACKBONE_NAMES } from '../model/backbones/index.js';
import { group } from '../options/check.js';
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
  positive,
  recordOf,
  text,
  wholeFrom,
  withDefault,
  type JSONType,
} from '../options/rules.js';
import { METHOD_NAMES } from './methods.js';

/** Goes up when a default changes what a run trains. A stored config keeps the defaults of its version. */
export const DEFAULTS_VERSION = 3;

const MODEL_NAMES = [...BACKBONE_NAMES, ...CLASSICAL_NAMES];

const METHOD_CHOICES = [...METHOD_NAMES, 'auto'] as const;

const topic = 'Method and model';
const classifier = { topic, classifierOnly: true } as const;

const optimising = { topic: 'Optimising' } as const;

/** How one stage is optimised. */
export const RECIPE_OPTIONS = {
  epochs: option(count, {
    ...optimising,
    value: 'n',
    help: 'passes over the windows',
    usual: "the plan's length",
  }),
  steps: option(count, {
    ...optimising,
    value: 'n',
    help: 'an exact length, which overrides --epochs',
  }),
  batchSize: option(wholeFrom(2), {
    ...optimising,
    value: 'n',
    help: 'windows in a step',
  }),
  optimizer: option(oneOf(['adam', 'adamw', 'sgd']), {
    ...optimising,
    value: 'name',
    help: 'adamw, adam or sgd, each step for step as in PyTorch',
  }),
  learningRate: option(positive, {
    ...optimising,
    value: 'rate',
    help: 'the peak of the schedule',
  }),
  schedule: option(oneOf(['constant', 'step', 'cosine', 'one-cycle']), {
    ...optimising,
    value: 'name',
    help: 'one-cycle, cosine, constant or step (a tenth after each fifth)',
  }),
  weightDecay: option(numberFrom(0), {
    ...optimising,
    value: 'f',
    help: 'decoupled for adamw, added to the gradient otherwise',
  }),
  momentum: option(belowOne, {
    ...optimising,
    value: 'f',
    help: "SGD's momentum, or Adam's beta 1",
  }),
  clipNorm: option(numberFrom(0), {
    ...optimising,
    value: 'norm',
    help: 'limit the norm of the gradients; 0 does not',
  }),
  patience: option(count, {
    ...optimising,
    value: 'n',
    help: 'stop after n checks on the validation subjects bring no gain, and keep the best weights',
  }),
  checkEpochs: option(count, {
    ...optimising,
    value: 'n',
    help: 'epochs between checks on the validation subjects',
    usual: '1, or as many as make 50 steps',
  }),
  average: option(boolean, {
    ...optimising,
    help: 'keep the mean of the weights over the last fifth of the steps',
  }),
};

const modelOption = either(
  'a number, a list of numbers, true or false',
  anyNumber,
  boolean,
  listOf(anyNumber),
);

export const FIT_OPTIONS = {
  method: option(oneOf(METHOD_CHOICES), { topic, value: 'name', help: METHOD_CHOICES.join(', ') }),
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
  }),
  init: option(oneOf(['pytorch', 'keras']), {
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
  labelSmoothing: option(belowOne, {
    ...classifier,
    value: 'f',
    help: "the share of a label's weight that is spread over all classes",
  }),
  balance: option(numberFrom(0, 1), {
    ...classifier,
    value: 'f',
    help: "a class's weight in the loss is its share to the power of -f",
  }),
  freeze: option(boolean, {
    ...classifier,
    help: 'keep a pre-trained encoder fixed, and train only the classifier',
  }),
  probeSteps: option(wholeFrom(0), {
    ...classifier,
    value: 'n',
    help: 'train only the classifier for the first n steps of fine-tuning, and at most a third of them',
  }),
  hiddenUnits: option(wholeFrom(0), {
    ...classifier,
    value: 'n',
    help: 'give the classifier a hidden layer; 0 makes it linear',
  }),
  seed: option(wholeFrom(0), {
    ...optimising,
    value: 'n',
    help: 'decides every draw: subjects, labels, weights, batches and augmentation',
  }),
  defaults: option(wholeFrom(1, DEFAULTS_VERSION), {
    topic,
    value: 'version',
    help: 'take the defaults of this version; a config file has those of its own',
  }),
};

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
