/** Fits a model to the training side of the data, on the current backend. */
import { InputError } from '../errors.js';
import { buildBackbone } from '../model/backbones/index.js';
import type { ModelFile } from '../model/file.js';
import type { Backbone } from '../model/graph.js';
import { checkFeeds } from './batches.js';
import { Context, type Material, type Settings } from './context.js';
import { fingerprintOf } from './fingerprint.js';
import { Loop } from './loop.js';
import type { LoopHooks, StageReport } from './progress.js';
import type { Method, Plan } from './method.js';
import { METHODS } from './methods/index.js';
import { Network, readVariables, type Weights } from './network.js';
import { DEFAULT_AUGMENT, type FitOptions } from './options.js';
import { viewOf } from './policies.js';
import { pretrainingStage } from './pretext.js';
import { DEFAULT_RECIPE, recipeSchema } from './recipe.js';
import { optionsFor, overlay, parseOptions } from './schema.js';
import { inferAll } from './tensors.js';

export interface FitRequest extends LoopHooks {
  /** A pre-trained encoder that fits the windows. It takes the place of `model`. */
  encoder?: { backbone: Backbone; weights: Weights };
  /** The loader's workers. */
  workers?: number;
  /** Called once the options are known to be good, before the first step. */
  onPlan?: () => void | Promise<void>;
}

export interface Fitted {
  model: ModelFile;
  stages: StageReport[];
}

/** A fixed encoder leaves a small convex problem, which takes a higher rate; a tuned one needs a lower. */
const FROZEN_RATE = 1e-2;
const FINE_TUNING_RATE = 2e-3;

export function methodOf({ method = 'supervised' }: FitOptions): Method {
  return METHODS[method];
}

export function modelNameOf(options: FitOptions): string {
  return options.model ?? methodOf(options).model ?? 'cnn';
}

function settingsOf(
  { labelled }: Material,
  options: FitOptions,
  { encoder }: FitRequest,
): Settings {
  const pretrained = encoder !== undefined || methodOf(options).pretext !== undefined;
  if (options.freeze && !pretrained) {
    throw new InputError(
      'Only a pre-trained encoder can be frozen. Give --from, or a method that pre-trains.',
    );
  }
  const input = { time: labelled.length, channels: labelled.channels.length };
  const learningRate = options.freeze ? FROZEN_RATE : pretrained ? FINE_TUNING_RATE : undefined;
  return {
    backbone: encoder?.backbone ?? buildBackbone(modelNameOf(options), input, options.modelOptions),
    start: encoder?.weights,
    seed: options.seed ?? 0,
    augment: viewOf(options.augment ?? DEFAULT_AUGMENT),
    givenAugment: options.augment,
    recipe: overlay(DEFAULT_RECIPE, { learningRate }, optionsFor(recipeSchema, options)),
    pretraining: options.pretraining ?? {},
    labelSmoothing: options.labelSmoothing ?? 0.1,
    balance: options.balance ?? 0.5,
    freeze: options.freeze ?? false,
    hiddenUnits: options.hiddenUnits ?? 0,
  };
}

async function run(
  data: Material,
  options: FitOptions,
  request: FitRequest,
  planOf: (context: Context, methodOptions: Record<string, unknown>) => Plan,
): Promise<Fitted> {
  const methodOptions = parseOptions(
    methodOf(options).options,
    options.methodOptions ?? {},
    `The method ${options.method ?? 'supervised'}`,
  );
  const context = new Context(data, settingsOf(data, options, request));
  try {
    const plan = planOf(context, methodOptions);
    if (plan.stages.some(({ recipe }) => recipe.average && recipe.patience)) {
      throw new InputError('Give --average or --patience, not both.');
    }
    const checkpointed = request.resume ?? request.onCheckpoint;
    const fingerprint = checkpointed ? fingerprintOf(data, options, request.encoder?.weights) : '';
    const loop = new Loop(context, { fingerprint, workers: request.workers ?? 1 }, request);
    await checkFeeds(plan.stages, data.scaling);
    await request.onPlan?.();
    const stages = await loop.runStages(plan.stages);
    const { channels, rateHz, length: window, hop, classes } = data.labelled;
    const preprocessing = {
      channels,
      rateHz,
      filter: data.filter,
      window,
      hop,
      scaling: data.scaling,
    };
    return { model: { classes, preprocessing, ...(await plan.result()) }, stages };
  } finally {
    context.dispose();
  }
}

export function fitClassifier(
  data: Material,
  options: FitOptions,
  request: FitRequest,
): Promise<Fitted> {
  return run(data, options, request, (context, methodOptions) =>
    methodOf(options).plan(context, methodOptions),
  );
}

/** Runs only a method's pre-training. The model has no classes. */
export function fitEncoder(
  data: Material,
  options: FitOptions,
  request: FitRequest,
): Promise<Fitted> {
  const method = methodOf(options);
  return run(data, options, request, (context, methodOptions) => {
    if (!method.pretext) {
      const able = Object.entries(METHODS).flatMap(([name, other]) =>
        other.pretext ? [name] : [],
      );
      throw new InputError(
        `That method needs labels. To pre-train, choose from: ${able.join(', ')}.`,
      );
    }
    const encoder = context.encoder();
    const { input, layers, taps } = context.settings.backbone;
    return {
      stages: [
        pretrainingStage(
          context,
          encoder.trainable,
          method.pretext(context, encoder, methodOptions),
        ),
      ],
      result: async () => ({
        graph: { input, layers },
        taps,
        classes: [],
        weights: await readVariables(encoder.variables),
      }),
    };
  });
}

/** The last layer of a model for each window, on the current backend. */
export async function runModel(
  { graph, weights, preprocessing }: ModelFile,
  windows: Material['labelled'],
): Promise<Float32Array> {
  const network = new Network(graph, weights);
  try {
    return await inferAll(windows, preprocessing.scaling, DEFAULT_RECIPE.batchSize, (x) =>
      network.run(x),
    );
  } finally {
    network.dispose();
  }
}
