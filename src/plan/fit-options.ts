/** The options that shape a model, as data that can come from flags, a file or a queue. */
import { BACKEND_NAMES } from '../backend/names.js';
import { CLASSICAL_NAMES } from '../classical/recipes.js';
import { workerCount } from '../loader/workers.js';
import { BACKBONE_NAMES } from '../model/backbones/index.js';
import { group } from '../options/check.js';
import { optionsIn } from '../options/declare.js';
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
  type JSONType,
} from '../options/rules.js';
import { METHOD_NAMES } from './methods.js';

/** Goes up when a default changes what a run trains. A stored config keeps the defaults of its version. */
export const DEFAULTS_VERSION = 3;

const modelOption = either(
  'a number, a list of numbers, true or false',
  anyNumber,
  boolean,
  listOf(anyNumber),
);

const METHODS = [...METHOD_NAMES, 'auto'] as const;
const MODELS = [...BACKBONE_NAMES, ...CLASSICAL_NAMES];

const [method, classifier] = [optionsIn('Method and model'), optionsIn('Method and model', true)];
const [optimising, machine] = [optionsIn('Optimising'), optionsIn('Machine')];

/** How one stage is optimised. */
export const RECIPE_OPTIONS = {
  epochs: optimising(count, "<n> passes over the windows (default: the plan's length)"),
  steps: optimising(count, '<n> an exact length, which overrides --epochs'),
  batchSize: optimising(wholeFrom(2), '<n> windows in a step'),
  optimizer: optimising(
    oneOf(['adam', 'adamw', 'sgd']),
    '<name> adamw, adam or sgd, as in PyTorch',
  ),
  learningRate: optimising(positive, '<rate> the peak of the schedule'),
  schedule: optimising(
    oneOf(['constant', 'step', 'cosine', 'one-cycle']),
    '<name> one-cycle, cosine, constant or step (a tenth after each fifth)',
  ),
  weightDecay: optimising(numberFrom(0), '<f> decoupled for adamw, else added to the gradient'),
  momentum: optimising(belowOne, "<f> SGD's momentum, or Adam's beta 1"),
  clipNorm: optimising(numberFrom(0), '<norm> limit the norm of the gradients; 0 does not'),
  patience: optimising(count, '<n> stop after n checks bring no gain, and keep the best weights'),
  checkEpochs: optimising(
    count,
    '<n> epochs between checks on the validation subjects (default: 1, or as many as make 50 steps)',
  ),
  average: optimising(boolean, 'keep the mean of the weights over the last fifth of the steps'),
};

/** The options that shape a model once its windows are cut. */
export const FIT_OPTIONS = {
  method: method(oneOf(METHODS), `<name> ${METHODS.join(', ')}`),
  methodOptions: method(
    recordOf<JSONType>(json),
    '--method-option <name=value> such as temperature=0.2; may be repeated',
  ),
  model: method(oneOf(MODELS), `<name> ${MODELS.join(', ')}`),
  modelOptions: method(
    recordOf(modelOption),
    '--model-option <name=value> such as filters=16,32,64; may be repeated',
  ),
  augment: method(text, '<spec> transforms, drawn afresh for each window of each step; or none'),
  init: method(oneOf(['pytorch', 'keras']), '<name> draw first weights as pytorch or keras does'),
  ...RECIPE_OPTIONS,
  /** The same options for the pre-training stage of a method that has one. */
  pretraining: classifier(
    group(RECIPE_OPTIONS),
    '--pretrain-epochs <n> epochs of pre-training',
    '--pretrain-batch-size <n> windows in a step of pre-training',
  ),
  labelSmoothing: classifier(belowOne, '<f> the share of a label that is spread over all classes'),
  balance: classifier(numberFrom(0, 1), "<f> a class's weight is its share to the power of -f"),
  freeze: classifier(boolean, 'keep a pre-trained encoder fixed, and train only the classifier'),
  probeSteps: classifier(
    wholeFrom(0),
    '<n> train only the classifier for the first n steps of fine-tuning, and at most a third of them',
  ),
  hiddenUnits: classifier(
    wholeFrom(0),
    '<n> give the classifier a hidden layer; 0 makes it linear',
  ),
  seed: optimising(wholeFrom(0), '<n> decides every draw: subjects, labels, weights and batches'),
  defaults: method(
    wholeFrom(1, DEFAULTS_VERSION),
    '<version> take the defaults of this version; a config file has those of its own',
  ),
};

/** Options that change the speed of a run. On one backend, they do not change its result. */
export const MACHINE_OPTIONS = {
  backend: machine(oneOf(BACKEND_NAMES), `<name> ${BACKEND_NAMES.join(', ')} (default: auto)`),
  threads: machine(count, '<n> for wasm (default: every core)'),
  workers: machine(workerCount, '<n> threads that make batches'),
};
