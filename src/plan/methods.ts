/** The methods by name, for options and help, which must not load TensorFlow.js. */

/** Those that can pre-train an encoder with no labels. */
export const PRETRAINING_METHODS = ['simclr', 'moco', 'multitask', 'cpc'] as const;

export const METHOD_NAMES = [
  'supervised',
  'deep-supervision',
  'cos',
  'dar-ffe',
  ...PRETRAINING_METHODS,
  'ensemble',
  'self-training',
] as const;

export type MethodName = (typeof METHOD_NAMES)[number];
